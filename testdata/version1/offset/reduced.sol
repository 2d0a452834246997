Optimal - objective value -2.00000000
      0 x1                     1                      -1
      1 one                    1                      -1
