-- A tour in the sqlite3 shell. From the root of the checkout:
--
--     make extension
--     sqlite3 < examples/shell/tour.sql
.bail on
.load build/xpath
.read migrations/0001_documents.sql

INSERT INTO xml_documents (name, doc) VALUES
    ('tea',  xml_index(readfile('examples/data/catalogue/tea.xml'))),
    ('pots', xml_index(readfile('examples/data/catalogue/pots.xml'))),
    ('news', xml_index(readfile('examples/data/news.xml')));

.print -- The paths of a document
SELECT path, count FROM xml_paths(xml_doc('tea'));

.print -- One value from each document
SELECT name, xpath_eval(xml_doc(name), 'count(//product)') FROM xml_documents ORDER BY name;

.print -- A row for each node, over all documents
SELECT d.name, xpath_text(p.node, 'name'), xpath_number(p.node, 'price') AS price
FROM xml_documents AS d, xpath_each(xml_doc(d.name), '//product[sale]') AS p
ORDER BY price;

.print -- Variables and namespaces
SELECT xpath_xml(xml_doc('tea'), '//product[@id = $id]/name', json_object('$id', 't2'));
SELECT xpath_eval(xml_doc('news'), '//entry/title', '{"xmlns": "http://www.w3.org/2005/Atom"}');
