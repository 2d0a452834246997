Minimize
 cost: 3 a * b * c - 4 b * c * d + 2 a * d * e - 3 c * e - 2 a + b - d * e * b + 2 c
Binary
 a b c d e
End
