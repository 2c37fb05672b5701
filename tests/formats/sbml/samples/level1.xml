<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="1">
  <model name="old">
    <listOfCompartments><compartment name="c"/></listOfCompartments>
    <listOfSpecies>
      <specie name="food" compartment="c" initialAmount="1" boundaryCondition="true"/>
      <specie name="A" compartment="c" initialAmount="2"/>
      <specie name="B" compartment="c" initialAmount="0"/>
    </listOfSpecies>
    <listOfReactions>
      <reaction name="r">
        <listOfReactants><specieReference specie="food"/><specieReference specie="A"/></listOfReactants>
        <listOfProducts><specieReference specie="B" stoichiometry="2" denominator="3"/></listOfProducts>
        <kineticLaw formula="A * food"/>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
