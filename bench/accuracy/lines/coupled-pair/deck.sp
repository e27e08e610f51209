Crosstalk between two lossy microstrips
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in near 50
R2 near_victim 0 50
W1 near near_victim 0 far far_victim 0 N=2 L=0.25 RLGCMODEL=pair
R3 far 0 75
R4 far_victim 0 75
.model pair W MODELTYPE=RLGC N=2
+ Lo=320n 45n 320n
+ Co=120p -8p 120p
+ Ro=5 0 5
+ Rs=1.2m 0.1m 1.2m
+ Gd=12p -0.5p 12p
.tran 20p 6n
.probe v(far) v(near_victim) v(far_victim)
.end
