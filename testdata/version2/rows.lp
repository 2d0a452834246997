Minimize
 - 3 a - 4 b - 5 c - 4 d - 4 e - 4 f - g - h - i + 3 y + p*s + q*t + r*u
Subject To
 ab: a + b <= 1
 ac: a + c <= 1
 bc: b + c <= 1
 bd: b + d <= 1
 ce: c + e <= 1
 df: d + f <= 1
 ef: e + f <= 1
 open: g + h + i - 100 y <= 0
 first: p + q + r = 1
 second: s + t + u = 1
Binary
 a b c d e f g h i y p q r s t u
End
