[Version] 2.0
# Hz S DB R 50
[Number of Ports] 2
[Two-Port Data Order] 12_21
[Number of Frequencies] 2
[Number of Noise Frequencies] 1
[Reference] 50
50
[Matrix Format] Lower
[Mixed-Mode Order] D1,2 C1,2
[Begin Information]
[End Information]
[Network Data]
1e6 -20 0 -40 0 -20 0
1e9 -10 5 -40 5 -10 5
[Noise Data]
1e6 0.5 0.2 30 20
[End]
