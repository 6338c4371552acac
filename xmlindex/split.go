package xmlindex

import (
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xmlscan"
)

// Split reads an XML document of any size and calls record with an index of
// each element at path, in bounded memory. The input may also be several roots
// or documents, one after another. A record keeps the namespaces that it
// inherits. An error from record stops the reading, and it is an error if no
// element is at path.
//
// A path is like /feed/entry. A step is *, a name as the document writes it,
// a local name in any namespace, or Q{uri}name. Several paths are joined by |.
// An element inside a record is then no record itself, and a path that gives
// none while another does is a warning; see [WithWarnings].
func Split(r io.Reader, path string, record func(blob []byte) error, opts ...Option) (err error) {
	s := splitter{settings: newSettings(opts), record: record}
	defer fault.Recover(&err)
	s.paths, err = parseSplitPaths(path)
	if err != nil {
		return err
	}
	s.scan.Several = true
	if err := s.read(r, &s); err != nil {
		return err
	}
	for _, p := range s.paths {
		switch {
		case s.round == 0:
			return errors.Newf("no element is at %s; the closest is %s", path, p.closest.path)
		case !p.found && s.scan.Warn != nil:
			s.scan.Warn(errors.Newf("no record is at %s; the closest is %s", p.text, p.closest.path))
		}
	}
	return nil
}

// A splitPath is one of the paths, and how far the open elements match it.
type splitPath struct {
	text    string
	steps   []splitStep
	skipped int // 1 if the first step stands for the element that a repair wraps several roots in
	matched int // how many of the open elements match their steps
	found   bool
	closest nearMiss
}

type splitStep struct {
	name, uri string
	hasURI    bool
}

func parseSplitPaths(text string) ([]*splitPath, error) {
	step := regexp.MustCompile(`^/(Q\{([^{}]*)\}|\*:)?(\*|[^\s/\[\]()@{}|*=.][^\s/\[\]()@{}|*=]*)`)
	bar := regexp.MustCompile(`^\s*\|\s*`)
	p := new(splitPath)
	paths := []*splitPath{p}
	for rest := text; rest != "" || len(p.steps) == 0; {
		if separator := bar.FindString(rest); separator != "" && len(p.steps) > 0 {
			p = new(splitPath)
			paths, rest = append(paths, p), rest[len(separator):]
		}
		m := step.FindStringSubmatch(rest)
		if m == nil || strings.Contains(m[3], "::") {
			return nil, errors.Newf("offset %d: the path to split at must be element names from the root, like /feed/entry, and %q is not",
				len(text)-len(rest), text)
		}
		p.text, p.steps = p.text+m[0], append(p.steps, splitStep{m[3], m[2], strings.HasPrefix(m[1], "Q")})
		rest = rest[len(m[0]):]
	}
	return paths, nil
}

func (s splitStep) matches(name *xmlscan.Name) bool {
	local := name.Qualified[strings.IndexByte(name.Qualified, ':')+1:]
	return (s.name == "*" || s.name == local || s.name == name.Qualified) && (!s.hasURI || s.uri == name.URI)
}

// A splitter indexes the events inside records and drops the rest.
type splitter struct {
	*settings
	indexer
	paths  []*splitPath
	record callerRecord

	depth int
	above []splitAncestor // the open elements that match a step before the last of some path
}

// A nearMiss is the path to suggest if no element is at the one given. Of those
// that match the most steps, it is the first whose last name is most like the next step.
type nearMiss struct {
	path            string
	depth, distance int
	compared        map[string]bool // the names met at that depth
}

// These bound what a suggestion may cost.
const (
	maxComparedNames = 10_000
	maxComparedBytes = 100
)

func (m *nearMiss) consider(above []splitAncestor, name string, step splitStep) {
	depth := len(above) + 1
	if depth > m.depth {
		*m = nearMiss{depth: depth, distance: math.MaxInt, compared: map[string]bool{}}
	}
	if depth < m.depth || m.compared[name] || len(m.compared) == maxComparedNames {
		return
	}
	m.compared[name] = true
	distance := levenshtein.ComputeDistance(folded(step.name), folded(name))
	if distance < m.distance {
		m.path, m.distance = "", distance
		for _, a := range above {
			m.path += "/" + a.name
		}
		m.path += "/" + name
	}
}

// folded is the start of a name's local part, in lower case.
func folded(name string) string {
	local := name[strings.IndexByte(name, ':')+1:]
	return strings.ToLower(local[:min(len(local), maxComparedBytes)])
}

type splitAncestor struct {
	name     string
	inherits []xmlscan.Namespace
}

func (s *splitter) StartElement(name *xmlscan.Name, attrs []xmlscan.Attr, declared []xmlscan.Namespace) error {
	s.depth++
	if s.builder != nil {
		return s.indexer.StartElement(name, attrs, declared)
	}
	if s.depth != len(s.above)+1 {
		return nil
	}
	isRecord, leadsOn := false, false
	for _, p := range s.paths {
		if s.depth == 1 {
			p.skipped = 0
			if s.scan.Repair && len(p.steps) > 1 && p.steps[0].name == fragmentName && !p.steps[0].matches(name) {
				p.skipped = 1
			}
		}
		if p.matched != len(s.above) {
			continue
		}
		step := p.steps[p.skipped+p.matched]
		if !p.found {
			p.closest.consider(s.above, name.Qualified, step)
		}
		switch {
		case !step.matches(name):
		case p.skipped+s.depth == len(p.steps):
			p.found, isRecord = true, true
		default:
			p.matched, leadsOn = s.depth, true
		}
	}
	if isRecord {
		s.start(s.settings)
		return s.indexer.StartElement(name, attrs, s.inScope(declared))
	}
	if leadsOn {
		s.above = append(s.above, splitAncestor{name.Qualified, s.inScope(declared)})
	}
	return nil
}

// inScope returns the namespaces in force on the element being opened.
func (s *splitter) inScope(declared []xmlscan.Namespace) []xmlscan.Namespace {
	var inherited []xmlscan.Namespace
	if len(s.above) > 0 {
		inherited = s.above[len(s.above)-1].inherits
	}
	if len(declared) == 0 {
		return inherited
	}
	own := map[string]bool{}
	for _, d := range declared {
		own[d.Prefix] = true
	}
	all := slices.DeleteFunc(slices.Clone(inherited), func(d xmlscan.Namespace) bool { return own[d.Prefix] })
	return slices.DeleteFunc(append(all, declared...), func(d xmlscan.Namespace) bool { return d.URI == "" })
}

func (s *splitter) EndElement() error {
	s.depth--
	if s.builder == nil {
		s.above = s.above[:min(len(s.above), s.depth)]
		s.leave()
		return nil
	}
	s.builder.EndElement()
	if s.depth > len(s.above) {
		return nil
	}
	blob := s.finish(s.builder.Finish())
	s.builder = nil
	s.leave()
	return s.record.call(blob)
}

// leave takes the paths back out of an element that has ended.
func (s *splitter) leave() {
	for _, p := range s.paths {
		p.matched = min(p.matched, s.depth)
	}
}

func (s *splitter) Text(chunk []byte) error {
	if s.builder == nil {
		return nil
	}
	return s.indexer.Text(chunk)
}

func (s *splitter) Comment(text []byte) error {
	if s.builder == nil {
		return nil
	}
	return s.indexer.Comment(text)
}

func (s *splitter) ProcessingInstruction(target string, data []byte) error {
	if s.builder == nil {
		return nil
	}
	return s.indexer.ProcessingInstruction(target, data)
}
