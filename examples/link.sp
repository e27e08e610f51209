An IBIS driver, 15 cm of lossy microstrip beside a quiet neighbour, and an IBIS receiver, at 800 Mb/s

.param rate=800meg length=0.15

* The stimulus is 0/1 V logic whatever the supply: here PRBS7.
Vdata data 0 LFSR(0 1 0 20p 20p rate 1 [7,6])

Btx pu pd tx data file='models/demo.ibs' model='demo_out'
Rseries tx near 22
Rquiet victim_near 0 50

Wtrace near victim_near 0 rx victim 0 N=2 L=length RLGCMODEL=microstrip

Brx pc gc rx received file='models/demo.ibs' model='demo_in'
Rvictim victim 0 50

.model microstrip W MODELTYPE=RLGC N=2
+ Lo = 320n
+       38n   320n
+ Co = 120p
+       -7p   120p
+ Ro = 4
+      0      4
+ Rs = 1.1m
+      0.1m   1.1m
+ Gd = 12p
+      -0.4p  12p

.tran 10p 160n
.probe tran v(tx) v(rx) v(victim)
.end
