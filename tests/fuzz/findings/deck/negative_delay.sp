title
V1 a 0 PULSE(0 1 -1e300 2p 2p 5n 10n)
.end
