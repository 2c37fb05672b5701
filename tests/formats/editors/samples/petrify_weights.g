.dummy t u
.graph
p@1 t(2) u
t q (3)
idle
.capacity q=4
.marking {p@1=2}
.end
