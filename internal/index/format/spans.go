package format

import "math/bits"

// A Span is the positions between which a value lies.
type Span struct{ From, To int32 }

// Spans is Span for each of some nodes, less first. It gives an empty span, though
// not always at 0, to a node that stores no value.
//
// No branch here depends on the data, so the cache misses of many nodes overlap.
func (t *Text) Spans(spans []Span, nodes []int32, first int) {
	const load = 8 // bytes, which hold two ends of any width
	spans = spans[:len(nodes)]
	var places [BlockNodes]struct{ at, shape uint32 }
	for k, n := range nodes {
		i := uint(int(n) - first)
		block := (*[textBlockSize]byte)(t.blocks[i/BlockNodes*textBlockSize:])
		upTo, where := le.Uint64(block[:])<<(^i%BlockNodes), le.Uint32(block[12:])
		rank := uint32(bits.OnesCount64(upTo << 1))
		follows := min(rank, 1)
		spans[k].From = int32(le.Uint32(block[8:]))
		places[k].at, places[k].shape = where>>2+(rank-follows)<<(where&3), where&3|follows<<2|uint32(upTo>>63)<<3
	}
	for k := range spans {
		at, shape := int(places[k].at), places[k].shape
		if at+load > len(t.ends) {
			from, to := t.Span(int(nodes[k]) - first)
			spans[k] = Span{int32(from), int32(to)}
			continue
		}
		form := &endForms[shape%16]
		pair, base := le.Uint64(t.ends[at:at+load])<<(form.lead&63), spans[k].From
		spans[k] = Span{base + int32(uint32(pair)&form.mask), base + int32(uint32(pair>>(form.next&63))&form.mask)}
	}
}

// endForms says how to take a span out of eight bytes of ends. Its index is the width's
// code, plus 4 if the value follows another in its block, plus 8 if there is a value.
var endForms = func() (forms [16]struct {
	mask       uint32
	lead, next uint8
},
) {
	for shape := 8; shape < len(forms); shape++ {
		width := uint8(min(8<<(shape&3), 32))
		forms[shape].mask, forms[shape].next = 1<<width-1, width
		if shape&4 == 0 { // the first value starts at 0
			forms[shape].lead = width
		}
	}
	return forms
}()
