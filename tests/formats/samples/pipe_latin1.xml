<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- Latin-1 ids with spaces, an empty id, and timed and immediate transitions. -->
<pnml>
  <net id="n" type="P/T net">
    <place id="très tôt"><initialMarking><value>Default,1</value></initialMarking></place>
    <place id=""/>
    <transition id="t"><timed><value>true</value></timed></transition>
    <transition id="u"><timed><value>false</value></timed></transition>
    <arc id="très tôt-t" source="très tôt" target="t"/>
    <arc id="t-" source="t" target=""/>
  </net>
</pnml>
