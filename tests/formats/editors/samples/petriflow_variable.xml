<document><transition><id>t</id></transition><place><id>p</id><tokens>3</tokens></place>
<arc><type>regular</type><sourceId>p</sourceId><destinationId>t</destinationId><multiplicity>1</multiplicity>
<reference>p</reference></arc></document>
