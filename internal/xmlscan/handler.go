package xmlscan

// A Name is an element or attribute name with its prefix resolved. Within one
// scan, IDs count up from 0, and one ID is one name. Equal names are the same
// pointer unless there are so many that the scanner has forgotten some.
type Name struct {
	Qualified string // as written: "local" or "prefix:local"
	URI       string // empty for no namespace
	ID        int
}

// An Attr is an attribute with its value normalised.
type Attr struct {
	Name  *Name
	Value []byte
	IsID  bool // declared with type ID, or xml:id
}

// A Namespace is a namespace declaration. An empty Prefix is the default
// namespace, which an empty URI undeclares.
type Namespace struct {
	Prefix, URI string
}

// A Handler receives the XPath data model of a document, in UTF-8 and in
// document order. Slices are valid only during the call; strings and names
// may be kept. An error stops the scan and is returned from it.
type Handler interface {
	// StartElement opens an element. Namespace declarations are not among attrs.
	StartElement(name *Name, attrs []Attr, declared []Namespace) error
	EndElement() error
	// Text gives a non-empty piece of character data. Consecutive pieces form one text node.
	Text(piece []byte) error
	Comment(text []byte) error
	ProcessingInstruction(target string, data []byte) error
}
