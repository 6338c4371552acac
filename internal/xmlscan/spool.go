package xmlscan

// Spool blocks start small, for small documents, and stop doubling where the
// cost of allocating one no longer shows.
const (
	minBlock = 4 << 10
	maxBlock = 256 << 10
)

// A spool builds byte strings from pieces, one string after another. It never
// moves what it holds, so a string of any length costs two copies and twice
// its size, and finished strings stay valid until reset.
type spool struct {
	block []byte
	start int      // of the unfinished string in block
	parts [][]byte // of the unfinished string in earlier blocks
}

func (p *spool) add(piece []byte) {
	for len(piece) > cap(p.block)-len(p.block) {
		room := cap(p.block) - len(p.block)
		if part := append(p.block, piece[:room]...)[p.start:]; len(part) > 0 {
			p.parts = append(p.parts, part)
		}
		piece = piece[room:]
		p.block, p.start = make([]byte, 0, min(max(2*cap(p.block), minBlock), maxBlock)), 0
	}
	p.block = append(p.block, piece...)
}

func (p *spool) addByte(c byte) { p.add([]byte{c}) }

// finish returns the string added since the last call, charging the work to in.
func (p *spool) finish(in *source) []byte {
	last := p.block[p.start:len(p.block):len(p.block)]
	p.start = len(p.block)
	if p.parts == nil {
		return last
	}
	size := len(last)
	for _, part := range p.parts {
		size += len(part)
	}
	whole := make([]byte, 0, size)
	for i, part := range p.parts {
		whole, p.parts[i] = append(whole, part...), nil
		in.spend(len(part))
	}
	p.parts = nil
	return append(whole, last...)
}

func (p *spool) reset() {
	p.block, p.start, p.parts = p.block[:0], 0, nil
}

// roomy returns list with room for one more element. It doubles, because
// append grows a long slice by a quarter and so allocates five times its size.
func roomy[T any](list []T) []T {
	if len(list) == cap(list) {
		return append(make([]T, 0, max(2*len(list), 8)), list...)
	}
	return list
}
