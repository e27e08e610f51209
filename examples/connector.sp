Driver, package, trace, connector, trace and receiver, with the connector's crosstalk on a quiet neighbour

* DQ0 (pin 1) sends PRBS7, while DQ1 (pin 2) is held low. The receiver's outputs are left disabled.
.ibis tx file='models/demo.ibs' component='DEMO'
.ibis rx file='models/demo.ibs' component='DEMO'
Vdata   tx_1_i  0 LFSR(0 1 0 20p 20p 400meg 1 [7,6])
Vquiet  tx_2_i  0 0
Venable tx_1_en 0 1
.connect tx_1_en tx_2_en

* The traces are not coupled, so all the crosstalk arises in the connector.
Rdata  tx_1 data  22
Rquiet tx_2 quiet 22
Tdata_board  data    0 j1_1_a3 0 Z0=50 TD=400p
Tquiet_board quiet   0 j1_1_a4 0 Z0=50 TD=400p
Tdata_card   j1_2_a3 0 rx_1    0 Z0=50 TD=250p
Tquiet_card  j1_2_a4 0 rx_2    0 Z0=50 TD=250p

* Side 1 is the board and side 2 the card. `ibisim info models/header.icm` lists the nodes.
.icm j1 file='models/header.icm' model='mated_2x6'

* The ground pins are beside and below the two signals.
.subckt ground_pin board card
Rboard board 0 1m
Rcard  card  0 1m
.ends
Xa2 j1_1_a2 j1_2_a2 ground_pin
Xa5 j1_1_a5 j1_2_a5 ground_pin
Xb3 j1_1_b3 j1_2_b3 ground_pin
Xb4 j1_1_b4 j1_2_b4 ground_pin

.tran 10p 40n
.probe tran v(tx_1) v(rx_1_dia) v(tx_2) v(rx_2_dia)
.end
