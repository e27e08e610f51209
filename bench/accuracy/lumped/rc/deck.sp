A ramp into 50 ohms and 10 pF
Vin in 0 PWL(0 0 0.2n 0 0.3n 1)
R1 in out 50
C1 out 0 10p
.tran 20p 4n
.probe v(out)
.end
