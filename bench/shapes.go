package main

import (
	"io"
	"os"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/report"
)

// A shape is a document unlike the main one. Its queries are the list of its name.
//
// pugixml knows nothing of namespaces or DTDs. So xpathlite is given the default
// namespace, and no query depends on an attribute's default value.
type shape struct {
	name string
	// file comes from the Debian package debian. Without one the document is generated.
	file, debian string
	namespace    string
}

var shapes = []shape{
	{name: "kanjidic", file: "/usr/share/edict/kanjidic2.xml.gz", debian: "kanjidic-xml"},
	{
		name: "mime", file: "/usr/share/mime/packages/freedesktop.org.xml", debian: "shared-mime-info",
		namespace: "http://www.freedesktop.org/standards/shared-mime-info",
	},
	// The largest locale. The only larger file is a collation table.
	{name: "cldr", file: "/usr/share/unicode/cldr/common/main/cs.xml", debian: "unicode-cldr-core"},
	{name: "recursive"},
}

// shapeNames are "shapes", which means all, and the name of each.
func shapeNames() []string {
	names := []string{"shapes"}
	for _, sh := range shapes {
		names = append(names, sh.name)
	}
	return names
}

func (sh shape) installed() bool {
	_, err := os.Stat(sh.file)
	return sh.file == "" || err == nil
}

func (s *session) shapeDocument(sh shape) (d *document, err error) {
	if sh.file == "" {
		functions := 2000
		if s.quick {
			functions = 100
		}
		return s.generated("recursive.xml", func(w io.Writer) error { return corpus.Recursive(w, functions, seed) }), nil
	}
	d = s.unpacked(sh.file)
	if sh.namespace != "" {
		d.bindings, err = astaeval.NewBindings(nil, map[string]string{"": sh.namespace})
	}
	return d, err
}

func otherShapes(s *session) error {
	for _, sh := range shapes {
		if !s.wants("shapes", sh.name) {
			continue
		}
		if !sh.installed() {
			s.Hold(sh.name+": needs Debian's "+sh.debian, report.AtLeast, 10, report.Times)
		} else if err := s.compareShape(sh); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) compareShape(sh shape) error {
	d, err := s.shapeDocument(sh)
	if err != nil {
		return err
	}
	defer d.release()
	queries, err := corpus.Queries(sh.name)
	if err != nil {
		return err
	}
	file, err := d.file()
	if err != nil {
		return err
	}
	info, err := d.info()
	if err != nil {
		return err
	}
	origin := "From Debian's " + sh.debian
	if sh.file == "" {
		origin = "A generated syntax tree that gets no path summary"
		if info.Sections["summary"] > 0 {
			return errors.New("the recursive document got a path summary, so it does not show what it is meant to")
		}
	}
	duels, err := s.duels(d, queries, astaeval.Auto)
	if err != nil {
		return err
	}
	s.Heading(d.name)
	s.Text("%s: %s, %s nodes, %d elements deep.", origin, report.Megabytes(file.size), report.Count(info.Nodes), info.Depth)
	s.Table(duelTable(duels))
	s.holdToRatios(sh.name+", forward paths "+idRange(duels, corpus.Path), sh.name+", other queries",
		sh.name+", look-ups "+idRange(duels, corpus.LookUp), duels)
	return nil
}

// idRange names the first and the last query of a kind.
func idRange(duels []duel, kind corpus.Kind) string {
	figures := speedUps(duels, kind)
	return figures[0].Name + "-" + figures[len(figures)-1].Name
}
