\ A permutation of three and a knapsack with three slack bits, squared into the objective at a price of 40.
Minimize
 obj: -1325 a -964 b -1606 c -1323 d -77 p11 -80 p12 -79 p13 -80 p21 -78 p22 -80 p23 -80 p31 -80 p32 -80 p33 -520 s1 -960 s2 -1600 s4 + 2200
 + [
  +960 a * b +1922 a * c +1440 a * d -2 a * p31 +480 a * s1 +960 a * s2
  +1920 a * s4 +1280 b * c +960 b * d +320 b * s1 +640 b * s2 +1280 b * s4
  +1920 c * d +640 c * s1 +1280 c * s2 +2560 c * s4 +480 d * s1 +960 d * s2
  +1920 d * s4 +160 p11 * p12 +160 p11 * p13 +160 p11 * p21 +160 p11 * p31 +160 p12 * p13
  +160 p12 * p22 +8 p12 * p23 +160 p12 * p32 +160 p13 * p23 +160 p13 * p33 +160 p21 * p22
  +160 p21 * p23 +160 p21 * p31 -4 p21 * p33 +160 p22 * p23 +160 p22 * p32 +160 p23 * p33
  +160 p31 * p32 +160 p31 * p33 +160 p32 * p33 +320 s1 * s2 +640 s1 * s4 +1280 s2 * s4
 ] / 2
Binary
 a b c d p11 p12 p13 p21 p22 p23 p31 p32 p33 s1 s2 s4
End
