* Subcircuits, models and a section
.param scale=2 half(x)='x/2'
.subckt link x y ohms=10
R1 x middle 'half(ohms)*scale'
L1 middle y 1n
.ends
.subckt pair a b c d
.subckt inner p q
T1 p 0 q 0 Zo=50 TD=1n
.ends
X1 a c inner M=2
W1 b 0 d 0 N=1 L=0.1 TABLEMODEL=table
.model table W MODELTYPE=TABLE N=1 LMODEL=l CMODEL=c
.model l SP N=1 SPACING=NONUNIFORM VALTYPE=REAL DATA=(2 0 300n 1g 290n)
.model c SP N=1 SPACING=NONUNIFORM VALTYPE=REAL DATA=(1 0 100p)
E1 e 0 LAPLACE a 0 1 / 1 1n
G1 e 0 POLE a 0 1 / 1 1g,0
.ends
.lib fast
.param speed=2
.endl
