Route #1: 2 61 21
Route #2: 2 64 42 41 43
Route #3: 2 62 22
Route #4: 2 28
Route #5: 4 27 13 46
Route #6: 5 70 60 71
Route #7: 5 37
Route #8: 5 47 30 75
Route #9: 8 19 35
Route #10: 8 54 46
Route #11: 9 25
Route #12: 11 53 7
Route #13: 12 40
Route #14: 14 59
Route #15: 15 57
Route #16: 16 63 33
Route #17: 17 44 3
Route #18: 23 56
Route #19: 24 49
Route #20: 26
Route #21: 30 48 29 4
Route #22: 33 1
Route #23: 33 73
Route #24: 34 52
Route #25: 35 7
Route #26: 38 58
Route #27: 39 55 50
Route #28: 40 32 17
Route #29: 45 4
Route #30: 49 23 43
Route #31: 50 18
Route #32: 51
Route #33: 66 65 38
Route #34: 67
Route #35: 69 36 48
Route #36: 70 20
Route #37: 71 36
Route #38: 72 31 10
Route #39: 72 39
Route #40: 75 68 6
Route #41: 75 74
Delivery #1: 1 113 25
Pickup #1: 0 0 0
Delivery #2: 4 47 21 35 33
Pickup #2: 0 0 0 0 0
Delivery #3: 13 43 84
Pickup #3: 0 0 0
Delivery #4: 40 100
Pickup #4: 0 0
Delivery #5: 18 17 66 39
Pickup #5: 0 0 0 0
Delivery #6: 8 45 51 36
Pickup #6: 0 0 0 0
Delivery #7: 39 101
Pickup #7: 0 0
Delivery #8: 68 69 2 1
Pickup #8: 0 0 0 0
Delivery #9: 8 109 23
Pickup #9: 0 0 0
Delivery #10: 18 116 6
Pickup #10: 0 0 0
Delivery #11: 37 102
Pickup #11: 0 0
Delivery #12: 104 22 14
Pickup #12: 0 0 0
Delivery #13: 58 80
Pickup #13: 0 0
Delivery #14: 72 59
Pickup #14: 0 0
Delivery #15: 92 48
Pickup #15: 0 0
Delivery #16: 47 49 44
Pickup #16: 0 0 0
Delivery #17: 13 88 39
Pickup #17: 0 0 0
Delivery #18: 45 95
Pickup #18: 0 0
Delivery #19: 79 61
Pickup #19: 0 0
Delivery #20: 96
Pickup #20: 0
Delivery #21: 23 57 30 30
Pickup #21: 0 0 0 0
Delivery #22: 31 109
Pickup #22: 0 0
Delivery #23: 31 108
Pickup #23: 0 0
Delivery #24: 38 87
Pickup #24: 0 0
Delivery #25: 85 55
Pickup #25: 0 0
Delivery #26: 48 92
Pickup #26: 0 0
Delivery #27: 29 97 14
Pickup #27: 0 0 0
Delivery #28: 27 103 10
Pickup #28: 0 0 0
Delivery #29: 112 28
Pickup #29: 0 0
Delivery #30: 47 42 51
Pickup #30: 0 0 0
Delivery #31: 69 71
Pickup #31: 0 0
Delivery #32: 88
Pickup #32: 0
Delivery #33: 67 53 20
Pickup #33: 0 0 0
Delivery #34: 109
Pickup #34: 0
Delivery #35: 124 11 5
Pickup #35: 0 0 0
Delivery #36: 65 75
Pickup #36: 0 0
Delivery #37: 84 56
Pickup #37: 0 0
Delivery #38: 14 109 17
Pickup #38: 0 0 0
Delivery #39: 100 39
Pickup #39: 0 0
Delivery #40: 3 24 110
Pickup #40: 0 0 0
Delivery #41: 15 125
Pickup #41: 0 0
Cost 2283
