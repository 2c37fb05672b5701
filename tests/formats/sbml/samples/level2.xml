<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="kinetic" name="Dimérisation">
    <annotation><x:listOfSpecies xmlns:x="urn:editor"><x:species id="ghost"/></x:listOfSpecies></annotation>
    <listOfFunctionDefinitions>
      <functionDefinition id="twice">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda><bvar><ci> x </ci></bvar><apply><times/><cn> 2 </cn><ci> x </ci></apply></lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments><compartment id="c" size="0.1"/></listOfCompartments>
    <listOfSpecies>
      <species id="M" name="monomère" compartment="c" initialConcentration="30"/>
      <species id="D" compartment="c" initialAmount="0"/>
      <species id="E" compartment="c" initialAmount="1"/>
      <species id="salt" compartment="c" initialAmount="0.5" constant="true"/>
    </listOfSpecies>
    <listOfParameters><parameter id="n" value="1"/></listOfParameters>
    <listOfReactions>
      <reaction id="bind" reversible="false">
        <listOfReactants>
          <speciesReference species="M"/>
          <speciesReference species="M"/>
        </listOfReactants>
        <listOfProducts><speciesReference species="D"/></listOfProducts>
        <listOfModifiers><modifierSpeciesReference species="E"/></listOfModifiers>
      </reaction>
      <reaction id="split">
        <listOfReactants><speciesReference species="D"/><speciesReference species="E"/></listOfReactants>
        <listOfProducts>
          <speciesReference species="E"/>
          <speciesReference species="M">
            <stoichiometryMath>
              <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><ci> twice </ci><ci> n </ci></apply></math>
            </stoichiometryMath>
          </speciesReference>
        </listOfProducts>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
