package format

import "fmt"

// A Section is the number of a section that this release knows.
type Section uint8

// The numbers are stored, so a new one goes last, before SectionLimit.
const (
	UnknownSection Section = iota
	NamesSection
	LabelsSection
	TreeSection
	DirectorySection
	NamespacesSection
	TextSection
	ExtentsSection
	SummarySection
	PostingsSection
	ValuesSection
	DocumentsSection
	SearchSection
	ChecksumsSection

	// SectionLimit is the length of an array with an element for each section.
	SectionLimit
)

// Table has a row for each section, in the order in which they are written.
// What every query reads comes first and what is large last, because SQLite reaches
// a place in a blob by walking all the pages before it.
var Table = []Row{
	{Section: NamesSection, Name: "names", Load: AtOpen},
	{Section: ExtentsSection, Name: "extents", Load: AtOpen, Optional: true},
	{Section: NamespacesSection, Name: "namespaces", Load: AtOpen},
	{Section: DocumentsSection, Name: "documents", Load: AtOpen},
	{Section: SummarySection, Name: "summary", Load: AtOpen, Optional: true},
	{Section: ChecksumsSection, Name: "checksums", Load: OnDemand, Optional: true},
	{Section: TreeSection, Name: "tree", Load: WithTree},
	{Section: DirectorySection, Name: "directory", Load: WithTree},
	{Section: LabelsSection, Name: "labels", Load: WithTree},
	{Section: PostingsSection, Name: "postings", Load: OnDemand, Optional: true},
	{Section: ValuesSection, Name: "values", Load: OnDemand, Optional: true},
	{Section: TextSection, Name: "text", Load: OnDemand},
	{Section: SearchSection, Name: "search", Load: OnDemand, Optional: true},
}

// A Row describes a section.
type Row struct {
	Section Section
	// Name stands in errors and in xml_info.
	Name string
	Load Load
	// An Optional section is derived from the others. Readers do without it, and
	// a release that does not know it skips it. Its writer is listed in package build.
	Optional bool
}

// Load says when a section is fetched, if the index is not all in memory.
type Load uint8

// The moments at which a section can load.
const (
	AtOpen   Load = iota // with the head; for what is small and nearly every query reads
	WithTree             // before the first move in the tree
	OnDemand             // when a reader first asks for it
)

// A Kind is how an entry names its section: the number, and a bit if it is optional.
type Kind uint16

const optionalBit Kind = 0x8000

// kinds and sectionNames are the table by number.
var kinds, sectionNames = func() (kinds [SectionLimit]Kind, names [SectionLimit]string) {
	for _, row := range Table {
		kinds[row.Section], names[row.Section] = Kind(row.Section), row.Name
		if row.Optional {
			kinds[row.Section] |= optionalBit
		}
	}
	return kinds, names
}()

// Kind returns the stored form of s.
func (s Section) Kind() Kind { return kinds[s] }

func (s Section) String() string { return s.Kind().String() }

// Section returns the section of kind k, or UnknownSection.
func (k Kind) Section() Section {
	if number := k &^ optionalBit; number < Kind(SectionLimit) && kinds[number] == k {
		return Section(number)
	}
	return UnknownSection
}

func (k Kind) String() string {
	if k.Section() == UnknownSection {
		return fmt.Sprintf("%#04x", uint16(k))
	}
	return sectionNames[k.Section()]
}
