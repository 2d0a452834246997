Maximize
 obj: + 1428421 x1 + 285973 x2 + 2583961 x3 + 2807119 x4 + 3576080 x5 + 3647556 x6
 + 2153566 x7 + 3501660 x8 + 144441 capacity_slack0 + 285964 capacity_slack1
 + 560256 capacity_slack2 + 1073824 capacity_slack3 + 1960896 capacity_slack4
 + 2245401 capacity_slack5 - 3647500 one + [ - 128392 x1 * x2 - 1476408 x1 * x3
 - 1668918 x1 * x4 - 2760234 x1 * x5 - 3209800 x1 * x6 - 1155528 x1 * x7
 - 2567840 x1 * x8 - 64196 x1 * capacity_slack0 - 128392 x1 * capacity_slack1
 - 256784 x1 * capacity_slack2 - 513568 x1 * capacity_slack3 - 1027136 x1 * capacity_slack4
 - 1219724 x1 * capacity_slack5 - 268262 x2 * x3 - 303312 x2 * x4 - 501896 x2 * x5
 - 583444 x2 * x6 - 210012 x2 * x7 - 466880 x2 * x8 - 11672 x2 * capacity_slack0
 - 23344 x2 * capacity_slack1 - 46688 x2 * capacity_slack2 - 93376 x2 * capacity_slack3
 - 186752 x2 * capacity_slack4 - 221768 x2 * capacity_slack5 - 3489758 x3 * x4
 - 5771770 x3 * x5 - 6711400 x3 * x6 - 2416030 x3 * x7 - 5368926 x3 * x8
 - 134228 x3 * capacity_slack0 - 268456 x3 * capacity_slack1 - 536912 x3 * capacity_slack2
 - 1073824 x3 * capacity_slack3 - 2147648 x3 * capacity_slack4 - 2550332 x3 * capacity_slack5
 - 6524476 x4 * x5 - 7586768 x4 * x6 - 2731204 x4 * x7 - 6069440 x4 * x8
 - 151736 x4 * capacity_slack0 - 303472 x4 * capacity_slack1 - 606944 x4 * capacity_slack2
 - 1213888 x4 * capacity_slack3 - 2427776 x4 * capacity_slack4 - 2882984 x4 * capacity_slack5
 - 12547400 x5 * x6 - 4516972 x5 * x7 - 10037896 x5 * x8 - 250948 x5 * capacity_slack0
 - 501896 x5 * capacity_slack1 - 1003792 x5 * capacity_slack2 - 2007584 x5 * capacity_slack3
 - 4015168 x5 * capacity_slack4 - 4768012 x5 * capacity_slack5 - 5252400 x6 * x7
 - 11671954 x6 * x8 - 291800 x6 * capacity_slack0 - 583600 x6 * capacity_slack1
 - 1167200 x6 * capacity_slack2 - 2334400 x6 * capacity_slack3 - 4668800 x6 * capacity_slack4
 - 5544200 x6 * capacity_slack5 - 4201778 x7 * x8 - 105048 x7 * capacity_slack0
 - 210096 x7 * capacity_slack1 - 420192 x7 * capacity_slack2 - 840384 x7 * capacity_slack3
 - 1680768 x7 * capacity_slack4 - 1995912 x7 * capacity_slack5 - 233440 x8 * capacity_slack0
 - 466880 x8 * capacity_slack1 - 933760 x8 * capacity_slack2 - 1867520 x8 * capacity_slack3
 - 3735040 x8 * capacity_slack4 - 4435360 x8 * capacity_slack5 - 11672 capacity_slack0 * capacity_slack1
 - 23344 capacity_slack0 * capacity_slack2 - 46688 capacity_slack0 * capacity_slack3
 - 93376 capacity_slack0 * capacity_slack4 - 110884 capacity_slack0 * capacity_slack5
 - 46688 capacity_slack1 * capacity_slack2 - 93376 capacity_slack1 * capacity_slack3
 - 186752 capacity_slack1 * capacity_slack4 - 221768 capacity_slack1 * capacity_slack5
 - 186752 capacity_slack2 * capacity_slack3 - 373504 capacity_slack2 * capacity_slack4
 - 443536 capacity_slack2 * capacity_slack5 - 747008 capacity_slack3 * capacity_slack4
 - 887072 capacity_slack3 * capacity_slack5 - 1774144 capacity_slack4 * capacity_slack5 ] / 2
Subject To
 c0: + 1 one = 1
Bounds
 one = 1
Binary
 x1 x2 x3 x4 x5 x6 x7 x8 capacity_slack0 capacity_slack1 capacity_slack2
 capacity_slack3 capacity_slack4 capacity_slack5
End
