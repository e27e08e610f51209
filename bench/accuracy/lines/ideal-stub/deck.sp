Ideal lines with a stub and capacitive loads
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in near 30
T1 near 0 tee 0 Z0=50 TD=0.5n
T2 tee 0 stub 0 Z0=65 TD=0.13n
C1 stub 0 1.5p
T3 tee 0 far 0 Z0=50 TD=0.41n
R2 far 0 60
C2 far 0 1p
.tran 20p 6n
.probe v(stub) v(far)
.end
