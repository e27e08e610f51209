Buffers, a component, a board and a connector
V1 in 0 PULSE(0 1 1n 0.1n 0.1n 2n 5n)
B1 pu pd pad in in seen file='ibis/models.ibs' model='io' typ=min
B2 pc gc pad out file='ibis/models.ibs' model='in'
.ibis u1 file='ibis/models.ibs' component='part' mod_sel='choice=in'
.icm j1 file='icm/nodal.icm' model='M'
R1 u1_1 j1_1_a 50
.connect pad u1_3
.tran 10p 5n
.end
