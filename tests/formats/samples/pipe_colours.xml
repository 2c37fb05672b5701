<?xml version="1.0" encoding="utf-8"?>
<!-- Two token classes in use. -->
<pnml>
  <net id="n" type="P/T net">
    <place id="a"><initialMarking><value>Default,0,Red,2</value></initialMarking></place>
    <transition id="t"/>
    <arc id="a-t" source="a" target="t"><inscription><value>Red,0,Default,1</value></inscription></arc>
  </net>
</pnml>
