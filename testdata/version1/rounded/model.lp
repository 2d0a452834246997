Minimize
 cost: 300000000000000000 far + 5 b - 4 b * p - 4 b * q - 4 b * r - 8 p - 8 q - 8 r
Binary
 far b p q r
End
