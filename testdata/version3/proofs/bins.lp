Minimize
 cost: a1 + 2 a2 + 3 b1 + b2 + c1 + 4 c2 + 2 d1 + 2 d2 + [ 6 a1 * c1 - 4 b1 * d1 + 4 b2 * d2 - 2 a2 * c2 + 2 a1 * b1 + 2 c2 * d2 ] / 2
Subject To
 a: a1 + a2 = 1
 b: b1 + b2 = 1
 c: c1 + c2 = 1
 d: d1 + d2 = 1
 first: 2 a1 + 3 b1 + 2 c1 + d1 <= 5
 second: 2 a2 + 3 b2 + 2 c2 + d2 <= 4
Binary
 a1 a2 b1 b2 c1 c2 d1 d2
End
