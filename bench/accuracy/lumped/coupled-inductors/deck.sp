Two package pins with mutual inductance and capacitance
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in a 25
L1 a out 6n
C1 out 0 2p
R2 b 0 25
L2 b victim 6n
C2 victim 0 2p
K1 L1 L2 0.4
C3 out victim 0.3p
.tran 20p 4n
.probe v(out) v(victim)
.end
