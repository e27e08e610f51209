Ground bounce: eight outputs switch together, and a ninth that should stay low does not

.ibis u1 file='models/demo.ibs' component='DEMO'

* Supplying pins 11 and 12 makes [Pin Mapping] take effect: all the buffers' current now flows through them.
Vdd u1_11 0 1.8
Vss u1_12 0 0

* Decoupling on the die, which an IBIS file does not describe.
Cdie u1_11_dia damped 100p
Rdie damped u1_12_dia 2

Vdata data 0 PULSE(0 1 1n 2p 2p 5n 10n)
Venable enable 0 1

* Drives a pin's stimulus and enable, and loads it with a terminated line.
.subckt output data enable stimulus gate pin
Edata stimulus 0 data 0 1
Eenable gate 0 enable 0 1
Ttrace pin 0 far 0 Z0=50 TD=0.5n
Rend far middle 50
Vend middle 0 0.9
.ends

X1 data enable u1_1_i u1_1_en u1_1 output
X2 data enable u1_2_i u1_2_en u1_2 output
X3 data enable u1_3_i u1_3_en u1_3 output
X4 data enable u1_4_i u1_4_en u1_4 output
X5 data enable u1_5_i u1_5_en u1_5 output
X6 data enable u1_6_i u1_6_en u1_6 output
X7 data enable u1_7_i u1_7_en u1_7 output
X8 data enable u1_8_i u1_8_en u1_8 output

* Pin 9 has no stimulus, so it is low.
Rquiet u1_9 0 50

.tran 5p 11n
.probe tran v(u1_12_dia) v(u1_11_dia) v(u1_1) v(u1_9)
.measure tran bounce MAX v(u1_12_dia)
.measure tran glitch MAX v(u1_9)
.end
