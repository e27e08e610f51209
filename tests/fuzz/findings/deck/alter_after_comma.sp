title
R1 a 0 1
,.alter
.end
