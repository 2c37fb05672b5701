<?xml version="1.0" encoding="utf-8"?>
<!-- Two token classes in varying order, of which one is used. -->
<pnml>
  <net id="n" type="P/T net">
    <place id="a"><initialMarking><value>Red,0,Default,2</value></initialMarking></place>
    <transition id="t"/>
    <arc id="a-t" source="a" target="t"><inscription><value>Default,1,Red,0</value></inscription></arc>
  </net>
</pnml>
