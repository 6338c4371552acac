<?xml version="1.0" encoding="UTF-8"?>
<catalogue section="pots">
  <product id="p1"><name>Cup &amp; saucer</name><price>8</price><sale/></product>
  <product id="p2"><name>Iron kettle</name><price>49.90</price></product>
</catalogue>
