<?xml version="1.0" encoding="utf-8"?>
<!-- Bare numbers in value elements, as old PIPE and JARP write them. -->
<pnml>
  <net id="n" type="PTNet">
    <place id="a"><initialMarking><value>4</value></initialMarking></place>
    <transition id="t">
      <timed><value>false</value></timed>
      <rate><value>1.0</value></rate>
    </transition>
    <arc id="a-t" source="a" target="t">
      <inscription><value>3</value></inscription>
      <arcpath id="0" x="1" y="1"/>
    </arc>
  </net>
</pnml>
