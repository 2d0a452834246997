\ Example E of Billionnet, Elloumi and Plateau (2008). The optimum is -65,
\ and -80 without the row "weight".
Minimize
 obj: - 9 x1 - 7 x2 + 2 x3 + 23 x4 + 12 x5
  - 48 x1 * x2 + 4 x1 * x3 + 36 x1 * x4 - 24 x1 * x5
  - 7 x2 * x3 + 36 x2 * x4 - 84 x2 * x5
  + 40 x3 * x4 + 4 x3 * x5
  - 88 x4 * x5
Subject To
 count: x1 + x2 + x4 + x5 = 2
 weight: x1 - 2 x2 + 5 x3 + 2 x4 - 2 x5 >= 2
Binary
 x1 x2 x3 x4 x5
End
