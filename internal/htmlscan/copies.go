// This file refuses a page whose tree would be out of all proportion to it.
//
// HTML opens a formatting element again in each later paragraph until it is
// closed. With hundreds of them left open, four bytes of input make hundreds of
// nodes. The parser has no limit on that, so a pass over the tokens estimates it.

package htmlscan

import (
	"context"
	"slices"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// freeCopies is how many copied elements and attributes a page may have beyond
// one for each of its bytes. They take some 200 MB.
const freeCopies = 2_000_000

// maxAlike is how many equal formatting elements HTML remembers.
const maxAlike = 3

// An unclosed is a formatting element, or with no tag the start of a table's cell.
type unclosed struct {
	name   atom.Atom
	tag    string
	weight int // of the element and those before it in the cell
}

// A formatting is the list of active formatting elements, roughly.
type formatting []unclosed

func (f formatting) weight() int {
	if len(f) == 0 {
		return 0
	}
	return f[len(f)-1].weight
}

// find returns the last entry of the current cell that matches, or -1, and how many do.
func (f formatting) find(match func(unclosed) bool) (last, count int) {
	last = -1
	for i := len(f) - 1; i >= 0 && f[i].tag != ""; i-- {
		if match(f[i]) {
			last, count = max(last, i), count+1
		}
	}
	return last, count
}

func (f *formatting) close(name atom.Atom) {
	i, _ := f.find(func(u unclosed) bool { return u.name == name })
	if i < 0 {
		return
	}
	own := (*f)[i].weight - (*f)[:i].weight()
	*f = slices.Delete(*f, i, i+1)
	for ; i < len(*f); i++ {
		(*f)[i].weight -= own
	}
}

func (f *formatting) open(name atom.Atom, tag string, attributes int) {
	if name == atom.A {
		f.close(name)
	}
	_, entries := f.find(func(unclosed) bool { return true })
	_, alike := f.find(func(u unclosed) bool { return u.tag == tag })
	if alike < maxAlike && entries < 2*maxOpen {
		*f = append(*f, unclosed{name, tag, f.weight() + 1 + attributes})
	}
}

func (f *formatting) endCell() {
	for i := len(*f) - 1; i >= 0; i-- {
		if (*f)[i].tag == "" {
			*f = (*f)[:i]
			return
		}
	}
}

func checkCopies(ctx context.Context, text []byte) error {
	in := feeder{ctx: ctx, text: text, slow: len(text)}
	tokens := html.NewTokenizer(&in)
	var active formatting
	var inCell []bool // of each open table
	copies, offset := 0, 0
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		start := offset
		offset += len(tokens.Raw())
		if kind != html.StartTagToken && kind != html.SelfClosingTagToken && kind != html.EndTagToken {
			continue
		}
		name, more := tokens.TagName()
		table := len(inCell) - 1
		switch element := atom.Lookup(name); element {
		case atom.A, atom.B, atom.Big, atom.Code, atom.Em, atom.Font, atom.I, atom.Nobr,
			atom.S, atom.Small, atom.Strike, atom.Strong, atom.Tt, atom.U:
			if kind == html.EndTagToken {
				active.close(element)
				continue
			}
			attributes := 0
			for ; more; attributes++ {
				_, _, more = tokens.TagAttr()
			}
			active.open(element, string(text[start:offset]), attributes)
			continue
		case atom.Td, atom.Th, atom.Tr, atom.Table:
			opens := kind != html.EndTagToken
			if element == atom.Table && opens {
				inCell = append(inCell, false)
				break
			}
			if table < 0 {
				break
			}
			if inCell[table] {
				active.endCell()
			}
			inCell[table] = opens && element != atom.Tr
			if inCell[table] {
				active = append(active, unclosed{})
			} else if element == atom.Table {
				inCell = inCell[:table]
			}
		case atom.Br, atom.Img, atom.Span:
			if kind != html.EndTagToken { // these close nothing
				continue
			}
		}
		copies += active.weight()
		if copies > freeCopies+len(text) {
			return limitAt(text, start, "the HTML leaves so many formatting elements open that repeating them would pass the limit on the size of its tree")
		}
	}
	return in.err
}
