<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:r="urn:example:river">
  <title>River gauges</title>
  <entry>
    <id>urn:example:gauge:1</id>
    <title>Mill Weir</title>
    <r:warning>Towpath closed</r:warning>
    <r:reading at="06:00">1.8</r:reading>
    <r:reading at="12:00">2.4</r:reading>
  </entry>
  <entry>
    <id>urn:example:gauge:2</id>
    <title>Stone Bridge</title>
    <r:reading at="06:00">0.7</r:reading>
    <r:reading at="12:00">0.9</r:reading>
    <r:reading at="18:00">0.8</r:reading>
  </entry>
</feed>
