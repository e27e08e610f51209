.subckt s a
V1 a 0 LFSR(0 1 -1 1f 1f 10g 1 [7,6])
.ends
