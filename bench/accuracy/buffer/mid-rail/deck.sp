The IBIS model of the demo buffer into 100 ohms to mid-rail
Vin in 0 PWL(0 0 0.2n 0 0.202n 1 3.2n 1 3.202n 0)
B1 pu pd pad in file='../../../../examples/models/demo.ibs' model='demo_out' typ=typ
R1 pad mid 100
Vmid mid 0 0.9
.tran 20p 6n
.probe v(pad)
.end
