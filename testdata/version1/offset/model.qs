# ObjectiveOffset 30
3 4
1 1 -2
1 2 3
2 3 -1
3 3 1
