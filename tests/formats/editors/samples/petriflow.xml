<!-- a process -->
<document><id>m</id><initials>ORD</initials><title>Orders</title>
<transition><id>t</id><x>60</x><y>20</y><label>Pay</label></transition>
<place><id>p</id><x>20</x><y>20</y><tokens>3</tokens><static>false</static></place>
<arc><id>a</id><type>read</type><sourceId>p</sourceId><destinationId>t</destinationId><multiplicity>2</multiplicity>
<breakpoint><x>40</x><y>0</y></breakpoint></arc>
</document>
