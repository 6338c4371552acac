package document

import (
	"bytes"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/indexhook"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// parsedXML spares an epoch from parsing XML again when that goes to several
// functions of a row, or comes in many rows.
type parsedXML struct {
	recent    []*parse // in order of last use
	constants []constantXML
	// uncompressed has the indexes that are not what xml_index gives for their XML; see AsStored.
	uncompressed map[index.Digest]bool
}

const (
	// Of the XML that was parsed last, this many documents are kept, and beyond
	// the two of a join only while they take little memory.
	maxRecent      = 8
	maxRecentBytes = 32 << 20
	// minConstant is the size of XML from which asking SQLite whether it is a
	// constant costs less than hashing it.
	minConstant = 4 << 10
	// minUncompressed is the size of XML from which there may be enough text to compress.
	minUncompressed = 16 << 10
)

// A parse is an index in memory that never changes, and the hash of the value that it was made from.
type parse struct {
	doc  index.Doc
	hash xxh3.Uint128
	// uncompressed says that it must not outlast the epoch.
	uncompressed bool
}

// A constantXML is an argument that SQLite has confirmed never changes in its statement.
type constantXML struct {
	mark  uintptr
	owner capi.Holder
	doc   *index.Doc
}

func (p *parsedXML) release(h capi.Holder) {
	p.constants = slices.DeleteFunc(p.constants, func(k constantXML) bool { return k.owner == h })
}

func (p *parsedXML) add(newest *parse) {
	if newest.uncompressed {
		if p.uncompressed == nil {
			p.uncompressed = map[index.Digest]bool{}
		}
		p.uncompressed[newest.doc.Digest()] = true
	}
	p.recent = slices.Insert(p.recent, 0, newest)
	total := 0
	for i, older := range p.recent {
		total += older.doc.Size()
		if i >= maxRecent || i >= 2 && total > maxRecentBytes {
			p.recent = slices.Delete(p.recent, i, len(p.recent))
			break
		}
	}
}

// openXML parses v, which is argument i. A mark that is still there in a later
// row shows that the argument is a constant.
func (s *Store) openXML(call capi.Call, i int, v capi.Value) (*index.Doc, error) {
	holder := s.hold(call)
	var mark uintptr
	if len(v.Bytes) >= minConstant {
		mark = call.Mark(i)
		if mark == 0 {
			s.serial++
			call.SetMark(i, s.serial)
		}
	}
	for _, k := range s.parsed.constants {
		if k.mark == mark {
			return k.doc, nil
		}
	}
	p, err := s.parse(call, v, s.hash(v), len(v.Bytes) >= minUncompressed)
	if err != nil {
		return nil, err
	}
	if mark != 0 {
		s.parsed.constants = append(s.parsed.constants, constantXML{mark, holder, &p.doc})
	}
	return &p.doc, nil
}

// hash covers the type, as the same bytes may mean other characters in a blob than in a text.
func (s *Store) hash(v capi.Value) xxh3.Uint128 {
	return xxh3.Hash128Seed(v.Bytes, s.epoch+uint64(v.Type))
}

// parse is for a call that has a holder.
func (s *Store) parse(call capi.Call, v capi.Value, hash xxh3.Uint128, uncompressed bool) (*parse, error) {
	for i, p := range s.parsed.recent {
		if p.hash == hash && (uncompressed || !p.uncompressed) {
			return promote(s.parsed.recent, i), nil
		}
	}
	var options []xmlindex.Option
	if uncompressed {
		options = append(options, indexhook.Uncompressed.(xmlindex.Option))
	}
	blob, err := s.Build(call, v, options...)
	if err != nil {
		return nil, err
	}
	p := &parse{hash: hash, uncompressed: uncompressed}
	err = p.doc.Reset(blob)
	if err != nil {
		return nil, &capi.Error{Code: capi.Internal, Message: "internal error: a new index does not open: " + err.Error()}
	}
	s.parsed.add(p)
	return p, nil
}

// AsStored returns d with the index that would be stored for it, for what hands
// out or describes its bytes. XML that is parsed for a query is not compressed.
func (s *Store) AsStored(call capi.Call, d Document) Document {
	if !s.parsed.uncompressed[d.Digest()] {
		return d
	}
	stored := new(index.Doc)
	if err := stored.Reset(build.Extract(s.ctx, d.Doc, 0, call.MaxLength())); err != nil {
		fault.Fail(fault.AsBug(err))
	}
	d.Doc = stored
	return d
}

// Build returns an index of XML, which is the caller's to keep.
func (s *Store) Build(call capi.Call, v capi.Value, options ...xmlindex.Option) ([]byte, error) {
	if v.Type == capi.Integer || v.Type == capi.Real {
		return nil, valueError("the document is the number " + v.Text() + ", which is neither XML nor an xpathlite index")
	}
	blob, err := xmlindex.Build(bytes.NewReader(v.Bytes), append(s.xmlOptions(call, v), options...)...)
	if err != nil {
		return nil, describeXML(v, err)
	}
	return blob, nil
}

// Validate reports why v is not strictly well-formed XML.
func (s *Store) Validate(call capi.Call, v capi.Value) error {
	return xmlindex.Validate(bytes.NewReader(v.Bytes), s.xmlOptions(call, v)...)
}

func (s *Store) xmlOptions(call capi.Call, v capi.Value) []xmlindex.Option {
	opts := append(make([]xmlindex.Option, 0, 3), xmlindex.WithContext(s.ctx), xmlindex.WithMaxSize(call.MaxLength()))
	if v.Type != capi.Blob {
		opts = append(opts, xmlindex.Decoded())
	}
	return opts
}
