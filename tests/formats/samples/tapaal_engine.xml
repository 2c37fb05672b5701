<?xml version="1.0" encoding="utf-8"?>
<!-- The marking is an attribute, and each kind of arc has its own element. -->
<pnml>
  <net id="n" type="P/T net">
    <place id="a" name="a" initialMarking="2" invariant="&lt; inf"/>
    <place id="b" name="b" initialMarking="0" invariant="&lt; inf"/>
    <transition id="t" name="t" urgent="false"/>
    <inputArc id="a-t" source="a" target="t"><inscription><value>2</value></inscription></inputArc>
    <outputArc id="t-b" source="t" target="b"><inscription><value>1</value></inscription></outputArc>
    <inhibitorArc id="b-t" source="b" target="t"><inscription><value>3</value></inscription></inhibitorArc>
    <transportArc inscription="[0,inf)" source="b" transition="t" target="a" weight="2"/>
  </net>
</pnml>
