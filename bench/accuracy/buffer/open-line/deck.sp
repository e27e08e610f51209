The IBIS model of the demo buffer into a series resistor and an open line
Vin in 0 PWL(0 0 0.2n 0 0.202n 1 3.2n 1 3.202n 0)
B1 pu pd pad in file='../../../../examples/models/demo.ibs' model='demo_out' typ=typ
R1 pad near 22
T1 near 0 far 0 Z0=50 TD=0.4n
C1 far 0 1p
.tran 20p 6n
.probe v(pad) v(far)
.end
