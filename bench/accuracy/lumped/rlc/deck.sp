A series RLC with a Q of 2.5
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in mid 20
L1 mid out 5n
C1 out 0 2p
.tran 20p 6n
.probe v(out)
.end
