<?xml version="1.0" encoding="UTF-8"?>
<catalogue section="tea">
  <product id="t1"><name>Assam</name><price>4.50</price></product>
  <product id="t2"><name>Sencha</name><price>12</price><sale/></product>
</catalogue>
