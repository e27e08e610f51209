An ideal line, mismatched at both ends
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in near 15
T1 near 0 far 0 Z0=50 TD=0.37n
R2 far 0 1k
.tran 20p 6n
.probe v(near) v(far)
.end
