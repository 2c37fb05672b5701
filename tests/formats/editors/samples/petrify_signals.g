# a handshake
.name shake
.inputs p.in
.outputs b
.initial state !p.in !b
.graph
p.in+ b+/1   # through an implicit place
b+/1 p.in- p
p.in- p.in+/0
p b
.marking { <p.in- , p.in+/0>=2
  p }
.end
