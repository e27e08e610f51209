Sweeps, versions and measures
.param r=50 c=agauss(1p,0.1p,3) len=0.1
.lib 'library/parts.iss' fast
V1 a 0 PULSE(0 1 1n)
R1 a b r
C1 b 0 c
W1 b 0 d 0 N=1 L=len RLGCMODEL=strip
.model strip W MODELTYPE=RLGC N=1 Lo=320n Co=120p Ro=4 Rs=1.1m Gd=12p
.measure tran delay TRIG v(a) VAL=0.5 RISE=1 TARG v(b) VAL=0.5 CROSS=LAST
.measure tran peak MAX v(b) FROM=1n TO=4n
.measure tran level FIND v(b) WHEN v(a)=0.5
.measure tran twice PARAM='2*peak'
.tran 10p 5n SWEEP r 10 50 20 SWEEP len POI 2 0.1 0.2
.alter table
.data values r len
10 0.1
20 0.2
.enddata
.del lib 'library/parts.iss' fast
.tran 10p 5n SWEEP DATA=values
.alter random
R1 a b 10
.tran 10p 5n SWEEP MONTE=3 SWEEP r DEC 2 1 100
.end
