// This file bounds the text that entities and attribute defaults add.
//
// A general entity is measured before it is expanded, by one walk over the
// entities that it uses, each of which is read once per document. So a small
// document that would expand enormously is refused before any of the text is
// produced, and the same walk finds recursion.

package xmlscan

import (
	"bytes"
	"fmt"
)

const (
	// Expansion is refused once it is over both maxExpansion bytes and
	// maxExpansionRatio times the input. Real documents stay far below one or the other.
	maxExpansion      = 10_000_000
	maxExpansionRatio = 100
	// maxReadAhead bounds the memory spent on learning that the input is large
	// enough. It covers an expansion several times larger than any index.
	maxReadAhead = 64 << 20
	// saturated is beyond any limit, and can be doubled without overflow.
	saturated = 1 << 61
	// nameBytesPerStep is how much of a name costs as much as following a reference.
	nameBytesPerStep = 16
)

// An extent is the cost of an expansion. References that produce little or no
// text still take time, so their steps are held to the same limit as bytes.
type extent struct{ bytes, steps int64 }

func (x *extent) add(y extent) {
	x.bytes, x.steps = min(x.bytes+y.bytes, saturated), min(x.steps+y.steps, saturated)
}

// charge ends the scan if expanding by x more would pass the limit.
func (s *scanner) charge(x extent, at place) {
	s.expansion.add(x)
	size := max(s.expansion.bytes, s.expansion.steps)
	if size <= maxExpansion {
		return
	}
	input := (size + maxExpansionRatio - 1) / maxExpansionRatio
	if input-s.source.delivered > maxReadAhead || !s.source.reaches(input) {
		s.failWith(ErrLimit, at, fmt.Sprintf(
			"entity expansion is over the limit: entities and attribute defaults add more than %d MB and more than %d times the input",
			maxExpansion/1_000_000, maxExpansionRatio))
	}
}

// measure returns the extent of a general entity with all that it refers to.
func (s *scanner) measure(root *entity) extent {
	if root.measured {
		return root.extent
	}
	type visit struct {
		entity *entity
		pos    int
	}
	root.active = true
	for stack := []visit{{entity: root}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		e := top.entity
		if top.pos == len(e.text) {
			e.active, e.measured = false, true
			stack = stack[:len(stack)-1]
			continue
		}
		length, name := nextSpan(e.text[top.pos:])
		s.source.spend(length + entryBytes)
		switch inner := s.dtd.general[string(name)]; {
		case inner == nil || inner.kind != internalEntity:
			e.extent.add(extent{bytes: int64(length)})
			top.pos += length
		case inner.active:
			s.fail(s.item, "entity %s refers to itself", inner)
		case inner.measured:
			e.extent.add(inner.extent)
			e.extent.add(extent{steps: int64(1 + len(name)/nameBytesPerStep)})
			top.pos += length
		default:
			inner.active = true
			stack = append(roomy(stack), visit{entity: inner})
		}
	}
	return root.extent
}

// nextSpan returns the length of a start of text, which is either a reference
// to the named entity or has no reference to any.
func nextSpan(text []byte) (length int, name []byte) {
	switch text[0] {
	case '&':
		end := nameEnd(text, 1)
		if end < len(text) && text[end] == ';' {
			return end + 1, text[1:end]
		}
		return end, nil
	case '<':
		for _, literal := range [...][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}} {
			if inside, ok := bytes.CutPrefix(text, []byte(literal[0])); ok {
				_, after, _ := bytes.Cut(inside, []byte(literal[1]))
				return len(text) - len(after), nil
			}
		}
	}
	return textEnd(text[:min(len(text), pollInterval)], 1), nil
}
