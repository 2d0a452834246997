\ One of a, b, c and d, at a price of 1e18.
Minimize
 cost: - 999999999999999997 a - 999999999999999999 b - 999999999999999995 c - 999999999999999998 d - 2 e
  + [ 4e18 a * b + 4e18 a * c + 4e18 a * d + 4e18 b * c + 4e18 b * d + 4e18 c * d + 6 b * e - 2 d * e ] / 2
Binary
 a b c d e
End
