<?xml version="1.0" encoding="utf-8"?>
<!-- An inhibitor arc tests every class of tokens. -->
<pnml>
  <net>
    <place id="a"><initialMarking><value>Red,2,Blue,1,Default,0</value></initialMarking></place>
    <place id="b"/>
    <transition id="t"/>
    <arc source="a" target="t"><inscription><value>Red,0,Blue,0</value></inscription><type value="inhibitor"/></arc>
    <arc source="t" target="b"><inscription><value>Red,2,Blue,0</value></inscription></arc>
  </net>
</pnml>
