Minimize
 obj: 4 n - 2 a - 2 b - z + f + [ 2 n^2 ] / 2
Subject To
 r: n + a + 2 s = 2
 low: z - a - b >= -1
 first: z - a <= 0
 second: z - b <= 0
Bounds
 -4 <= n <= 3
 f = 2.5
Binary
 a b
General
 n
End
