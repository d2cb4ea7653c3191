Route #1: 1 3 0 6
Route #2:
Route #3: 4 5 2 0 13 10 12 11 0 14 8
Route #4:
Route #5: 9 7
Type #1: 1
Breaks #3: 695.391531
Type #3: 2
Type #5: 3
Cost 693.098903
