<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="A"><coordinates><x>10</x><y>20</y></coordinates></node>
   <node id="B"><coordinates><x>30</x><y>40</y></coordinates></node>
  </nodes>
  <links>
   <link id="L"><source>A</source><target>B</target>
    <preInstalledModule><capacity>40.0</capacity><cost>0.0</cost></preInstalledModule></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D"><source>A</source><target>B</target><demandValue>5.0</demandValue></demand>
 </demands>
</network>
