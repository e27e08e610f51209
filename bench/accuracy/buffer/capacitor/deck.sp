The IBIS model of the demo buffer into 5 pF
Vin in 0 PWL(0 0 0.2n 0 0.202n 1 3.2n 1 3.202n 0)
B1 pu pd pad in file='../../../../examples/models/demo.ibs' model='demo_out' typ=typ
C1 pad 0 5p
.tran 20p 6n
.probe v(pad)
.end
