<?xml version="1.0" encoding="UTF-8"?>
<trails>
  <region name="Coast">
    <trail km="6.5">
      <name>Lighthouse Loop</name>
      <stop kind="viewpoint">Gull Rock</stop>
      <stop kind="cafe">The Net Loft</stop>
    </trail>
    <trail km="14">
      <name>Dunes &amp; Marsh</name>
      <stop kind="viewpoint">Heron Hide</stop>
    </trail>
  </region>
  <region name="Hills">
    <trail km="9">
      <name>Old Quarry</name>
      <stop kind="cafe">Weighbridge Tea Room</stop>
    </trail>
    <trail km="21">
      <name>Three Summits</name>
      <stop kind="shelter">North Bothy</stop>
      <stop kind="viewpoint">Cairn Top</stop>
    </trail>
  </region>
</trails>
