A line with skin effect and dielectric loss
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in near 25
W1 near 0 far 0 N=1 L=0.25 RLGCMODEL=trace
R2 far 0 200
C2 far 0 1p
.model trace W MODELTYPE=RLGC N=1 Lo=300n Co=120p Ro=5 Rs=1.5m Gd=15p
.tran 20p 8n
.probe v(near) v(far)
.end
