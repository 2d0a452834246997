\ Several small components, so that a log of it uses many arguments.
Maximize
 obj: 3 a + 2 b + 4 c + d - 5 a*b + 2 a*c + 3 b*d - 2 c*d + 1.5
 + 4 k1 + 4 k2 + 4 k3 + 4 k4 + 4 k5
 - 2 k1*k2 - 2 k1*k3 - 2 k1*k4 - 2 k1*k5 - 2 k2*k3 - 2 k2*k4 - 2 k2*k5 - 2 k3*k4 - 2 k3*k5 - 2 k4*k5
 - y1 - y2 + y1*y2
 + 2 p + 2 q + 2 r - 2 p*q - 2 q*r - 2 p*r
 - 85 x1 - 100 x2 + 88 x3 + 16 x4 + 37 x5 - 14 x6 - 80 x7
 - 42 x1*x2 + 68 x1*x3 + 6 x1*x4 + 10 x1*x5 + 23 x1*x6 + 87 x1*x7 - 60 x2*x3 + 76 x2*x4 + 58 x2*x5
 - 82 x2*x6 - 85 x2*x7 - 19 x3*x5 + 10 x3*x6 - 60 x3*x7 - 25 x4*x5 - 98 x4*x6 + 2 x4*x7
 - 70 x5*x6 + 57 x5*x7 + 57 x6*x7
Subject To
 weight: 3 a + 3 b + 2 c + 2 d <= 5
 loose: a + b + c <= 3
Binary
 a b c d k1 k2 k3 k4 k5 y1 y2 p q r x1 x2 x3 x4 x5 x6 x7
End
