<?xml version="1.0" encoding="utf-8"?>
<!-- A net with no id or type, a token class, capacities (0 is none) and dummy inhibitor weights. -->
<pnml>
  <net>
    <token id="Default"/>
    <place id="a">
      <initialMarking><value>Default,2</value></initialMarking>
      <capacity><value>2</value></capacity>
    </place>
    <place id="b"><capacity><value>0</value></capacity></place>
    <place id="c"/>
    <transition id="t"/>
    <arc id="a-t" source="a" target="t">
      <inscription><value>Default,2</value></inscription>
      <type value="normal"/>
    </arc>
    <arc id="b-t" source="b" target="t">
      <inscription><value/></inscription>
      <type value="inhibitor"/>
    </arc>
    <arc id="c-t" source="c" target="t">
      <inscription/>
      <type value="inhibitor"/>
    </arc>
    <arc id="t-b" source="t" target="b"><inscription><value>Default,1</value></inscription></arc>
  </net>
</pnml>
