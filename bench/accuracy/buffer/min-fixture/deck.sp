The IBIS model of the demo buffer into one of its own fixtures, at its min corner
Vin in 0 PWL(0 0 0.2n 0 0.202n 1 3.2n 1 3.202n 0)
B1 pu pd pad in file='../../../../examples/models/demo.ibs' model='demo_out' typ=min
R1 pad 0 50
.tran 20p 6n
.probe v(pad)
.end
