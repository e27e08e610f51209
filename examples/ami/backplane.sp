A differential pair across a lossy backplane, whose eye is closed at 10 Gb/s without equalisation

* The build copies this folder to build/examples/ami, where the models' libraries are:
*   ibisim ami build/examples/ami/backplane.sp --rate 10G --report backplane.html

.param length=1

* The ami command supplies the data, so the inputs may be tied to anything.
Btxp pu pd txp 0 file='serdes.ibs' model='serdes_tx'
Btxn pu pd txn 0 file='serdes.ibs' model='serdes_tx'
.diffpair Btxp Btxn

Wpair txp txn 0 rxp rxn 0 N=2 L=length RLGCMODEL=stripline

Brxp pc gc rxp outp file='serdes.ibs' model='serdes_rx'
Brxn pc gc rxn outn file='serdes.ibs' model='serdes_rx'
.diffpair Brxp Brxn

.model stripline W MODELTYPE=RLGC N=2
+ Lo = 360n
+       36n   360n
+ Co = 120p
+      -12p   120p
+ Ro = 4
+      0      4
+ Rs = 1.2m
+      0.1m   1.2m
+ Gd = 11p
+      -1.1p  11p
.end
