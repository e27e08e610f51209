t
G1 0 a CUR='v(open)'
R1 a 0 1
.op
.end
