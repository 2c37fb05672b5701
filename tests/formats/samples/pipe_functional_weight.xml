<?xml version="1.0" encoding="utf-8"?>
<!-- A weight that depends on the marking. -->
<pnml>
  <net id="n" type="P/T net">
    <place id="a"/>
    <transition id="t"/>
    <arc id="a-t" source="a" target="t"><inscription><value>Default,#(a)</value></inscription></arc>
  </net>
</pnml>
