The IBIS model of the demo buffer into a terminated line, at its min corner
Vin in 0 PWL(0 0 0.2n 0 0.202n 1 3.2n 1 3.202n 0)
B1 pu pd pad in file='../../../../examples/models/demo.ibs' model='demo_out' typ=min
T1 pad 0 far 0 Z0=50 TD=0.4n
R1 far mid 60
Vmid mid 0 0.85
.tran 20p 6n
.probe v(pad) v(far)
.end
