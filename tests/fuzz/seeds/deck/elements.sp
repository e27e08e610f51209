Every plain element and source
.param z=50 both(a,b)='a*b/(a+b)' name=str('rlgc/pair.rlc') pick='z>1 ? sqrt(z) : -z**2'
.global top
V1 a 0 PULSE(0 1 1n 0.1n 0.1n 2n 5n)
V2 b 0 PWL(0 0 1n 1 2n 0 R=0 TD=1n)
V3 c 0 PAT(1 0 0 0.1n 0.1n 1n b10m1 RB=2 R=3)
V4 d 0 LFSR(0 1 0 20p 20p 1g 1 [7,6])
I1 e 0 SIN(0 1m 1g 0 0 90)
I2 e 0 EXP(0 1m 1n 1n 3n 1n)
R1 a e 'both(z,z)'
C1 e 0 1p IC=1
L1 b e 1n
L2 c f 1n R=1
K1 L1 L2 0.5
E1 g 0 a 0 2 MAX=1
F1 f 0 V1 2
H1 h 0 V1 2
G1 f 0 FOSTER a 0 0 0 (1,0)/(-1g,0)
D1 f 0 clamp AREA=2
.model clamp D IS=1n RS=1 CJO=1p
T1 d 0 top 0 Zo=z TD=1n
W1 a b 0 i j 0 N=2 L=0.1 RLGCFILE=str(name)
S1 i j 0 MNAME=through
.model through S TSTONEFILE='touchstone/through.s2p'
.include 'library/parts.iss'
X1 g h link ohms=5
.ic v(e)=1
.option tolerance=1e-3
.tran 10p 5n UIC
.probe v(a,b) i(r1) sum=par('v(a)+2*v(b)')
Edelay dly 0 DELAY in 0 TD=1n
Gsum 0 dly CUR='1m*(1 - v(in))'
.end
