Model status
Optimal

# Primal solution values
Feasible
Objective 142
Objective_bound 142
MIP_rel_gap 0
# Columns -69 sparse
arc.P1_1_I.P1_1_M1 1 0
arc.P1_1_M2_copy.P1_1_O 1 3
arc.P1_1_M1_copy.P1_1_M2 1 4
arc.P2_1_I.P2_1_M2 1 8
arc.P2_1_M2_copy.P2_1_O 1 9
arc.P3_1_I.P3_1_M1 1 12
arc.P3_1_M1_copy.P3_1_O 1 13
arc.P1_1_M1.P2_1_M2_copy 1 23
arc.P1_1_M2.P3_1_I 1 27
arc.P2_1_M2.P3_1_M1_copy 1 45
arc.P3_1_M1.P1_1_M2_copy 1 49
arc.P1_1_O.P2_1_I 1 61
arc.P2_1_O.P1_1_M1_copy 1 72
arc.P3_1_O.P1_1_I 1 78
visited.P1_1_M1 1 87
visited.P1_1_M2 1 88
visited.P2_1_M2 1 90
visited.P3_1_M1 1 91
wraps.P2_1_M2 1 96
steps.P1_1_M1 57 99
steps.P1_1_M2 30 100
steps.P2_1_M2 84 102
steps.P3_1_M1 57 103
cycle_time 142 105
time.P2_1_I 105 107
time.P3_1_I 68.9999999999999 108
time.P1_1_M1_copy 61 109
time.P1_1_M2_copy 95 110
time.P2_1_M2_copy 53 112
time.P3_1_M1_copy 130.0000000000001 113
time.P1_1_M1 4 115
time.P1_1_M2 65 116
time.P2_1_M2 111 118
time.P3_1_M1 72.9999999999999 119
time.P1_1_O 99 121
time.P2_1_O 57 122
time.P3_1_O 136.0000000000001 123
idle.P2_1_I 0 125
idle.P3_1_I -1e-13 126
idle.P1_1_M2_copy 20 128
idle.P2_1_M2_copy 47 130
idle.P3_1_M1_copy 17.0000000000001 131
stay.P1_1_M1 57 133
stay.P1_1_M2 30 134
stay.P2_1_M2 84 136
stay.P3_1_M1 57 137
holds.M1.P1_1_M2_copy.P1_1_O 1 140
holds.M1.P2_1_I.P2_1_M2 1 141
holds.M1.P2_1_M2_copy.P2_1_O 1 142
holds.M1.P1_1_O.P2_1_I 1 158
holds.M2.P1_1_I.P1_1_M1 1 175
holds.M2.P3_1_I.P3_1_M1 1 179
holds.M2.P3_1_M1_copy.P3_1_O 1 180
holds.M2.P3_1_O.P1_1_I 1 205
during.P1_1_M1.P2_1_I.P2_1_M2 0 213
during.P1_1_M1.P2_1_M2_copy.P2_1_O 1 214
idle_during.P1_1_M1.P3_1_I -1e-13 249
idle_during.P1_1_M1.P1_1_M2_copy 0 250
idle_during.P1_1_M1.P2_1_M2_copy 47 251
during.P1_1_M2.P3_1_I.P3_1_M1 1 257
during.P2_1_M2.P1_1_I.P1_1_M1 1 337
during.P2_1_M2.P3_1_M1_copy.P3_1_O 1 342
during.P2_1_M2.P3_1_O.P1_1_I 1 367
idle_during.P2_1_M2.P3_1_I -1e-13 375
idle_during.P2_1_M2.P3_1_M1_copy 17.0000000000001 378
during.P3_1_M1.P1_1_M2_copy.P1_1_O 1 380
during.P3_1_M1.P2_1_I.P2_1_M2 1 381
during.P3_1_M1.P1_1_O.P2_1_I 1 398
idle_during.P3_1_M1.P1_1_M2_copy 19.9999999999999 418
