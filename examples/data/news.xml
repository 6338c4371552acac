<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <title>Shop news</title>
  <entry><title>The spring harvest is in</title></entry>
  <entry><title>Kettles are back</title></entry>
</feed>
