<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"
      xmlns:fbc="http://www.sbml.org/sbml/level3/version1/fbc/version3" fbc:required="false">
  <model id="bounded" fbc:strict="false">
    <listOfCompartments><compartment id="c" constant="true"/></listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="B" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="low" value="-INF" constant="true"/>
      <parameter id="zero" value="0" constant="true"/>
      <parameter id="high" constant="true"/>
    </listOfParameters>
    <listOfInitialAssignments>
      <initialAssignment symbol="high">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><cn type="e-notation"> 1 <sep/> 3 </cn></math>
      </initialAssignment>
    </listOfInitialAssignments>
    <listOfReactions>
      <reaction id="feed" reversible="false" fbc:lowerFluxBound="low" fbc:upperFluxBound="zero">
        <listOfReactants><speciesReference species="A" stoichiometry="1" constant="true"/></listOfReactants>
      </reaction>
      <reaction id="turn" reversible="true" fbc:lowerFluxBound="zero" fbc:upperFluxBound="high">
        <listOfReactants><speciesReference species="A" stoichiometry="0.1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="B" stoichiometry="2e-6" constant="true"/></listOfProducts>
      </reaction>
      <reaction id="use" reversible="true">
        <listOfReactants><speciesReference species="B" stoichiometry="1" constant="true"/></listOfReactants>
      </reaction>
      <reaction id="off" reversible="true" fbc:lowerFluxBound="zero" fbc:upperFluxBound="zero"/>
    </listOfReactions>
  </model>
</sbml>
