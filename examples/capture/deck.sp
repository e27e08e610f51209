The net on the bench: a driver, a series resistor, half a nanosecond of trace, and a receiver

.param series=22
Vdata data 0 PULSE(0 1 1n 2p 2p 4n 8n)
Bdriver pu pd near data file='../models/demo.ibs' model='demo_out'
Rseries near line series
Tline line 0 far 0 Z0=50 TD=0.5n
Breceiver pc gc far seen file='../models/demo.ibs' model='demo_in'

.tran 10p 10n
.probe tran v(near) v(far)
.end
