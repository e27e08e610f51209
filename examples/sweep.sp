Which series resistor suits which length of trace?

.param series=22 length=0.1

Vdata data 0 LFSR(0 1 0 20p 20p 400meg 1 [7,6])
Btx pu pd tx data file='models/demo.ibs' model='demo_out'
Rseries tx near series
Wtrace near 0 rx 0 N=1 L=length RLGCMODEL=microstrip
Brx pc gc rx received file='models/demo.ibs' model='demo_in'
.model microstrip W MODELTYPE=RLGC N=1 Lo=320n Co=120p Ro=4 Rs=1.1m Gd=12p

.probe tran v(rx)
.measure tran peak MAX v(rx)
.tran 10p 320n SWEEP series 0 40 10 SWEEP length POI 3 0.05 0.1 0.2
.end
