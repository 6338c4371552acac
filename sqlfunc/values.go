package sqlfunc

import (
	"bytes"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/sqlfunc/internal/capi"
)

// A valueCache spares an epoch from parsing or verifying a document again when
// it is passed by value to several functions of a row, or in many rows.
type valueCache struct {
	recent    []*parsedXML // in order of last use
	constants []constantXML
	repeats   []*repeatedIndex // in order of last use
	argument  bytes.Reader     // the source of a repeat, during a call
}

const (
	// Of the XML that was parsed last, this many documents are kept, and beyond
	// the two of a join only while they take little memory.
	maxRecent      = 8
	maxRecentBytes = 32 << 20
	// minConstant is the size of XML from which asking SQLite whether it is a
	// constant costs less than hashing it.
	minConstant = 4 << 10

	// An index of minRepeated bytes takes some microseconds to verify. After it
	// has come repeatsToCache times, it is likely to come often enough to repay
	// copying the sections that queries read into the document cache.
	minRepeated    = 64 << 10
	repeatsToCache = 3
	maxRepeats     = 4
)

type parsedXML struct {
	doc  index.Doc
	hash xxh3.Uint128
}

// A constantXML is an argument that SQLite has confirmed never changes in its statement.
type constantXML struct {
	mark  uintptr
	owner capi.Holder
	doc   *index.Doc
}

type repeatedIndex struct {
	view
	digest index.Digest
	times  int
}

func (s *valueCache) release(h capi.Holder) {
	s.constants = slices.DeleteFunc(s.constants, func(k constantXML) bool { return k.owner == h })
}

func (c *connection) openXML(call capi.Call, v capi.Value) (*index.Doc, error) {
	s, holder := &c.values, c.hold(call)
	if call.Mark() == 0 {
		if len(v.Bytes) >= minConstant {
			c.serial++
			call.SetMark(c.serial)
		}
		return c.parse(call, v)
	}
	for _, k := range s.constants {
		if k.mark == call.Mark() {
			return k.doc, nil
		}
	}
	d, err := c.parse(call, v)
	if err == nil {
		s.constants = append(s.constants, constantXML{call.Mark(), holder, d})
	}
	return d, err
}

// parse returns an index of XML, in memory that never changes. The call must have a holder.
func (c *connection) parse(call capi.Call, v capi.Value) (*index.Doc, error) {
	// The same bytes may mean other characters as a blob than as a text.
	s, hash := &c.values, xxh3.Hash128Seed(v.Bytes, c.epoch+uint64(v.Type))
	for i, p := range s.recent {
		if p.hash == hash {
			return &promote(s.recent, i).doc, nil
		}
	}
	blob, err := c.build(call, v)
	if err != nil {
		return nil, err
	}
	p := &parsedXML{hash: hash}
	if err := p.doc.Reset(blob); err != nil {
		return nil, err
	}
	s.recent = slices.Insert(s.recent, 0, p)
	total := 0
	for i, p := range s.recent {
		if total += p.doc.Size(); i >= maxRecent || i >= 2 && total > maxRecentBytes {
			s.recent = slices.Delete(s.recent, i, len(s.recent))
			break
		}
	}
	return &p.doc, nil
}

func (c *connection) openIndex(call capi.Call, blob []byte) (*index.Doc, error) {
	if len(blob) >= minRepeated {
		digest, err := index.ReadDigest(blob)
		if err != nil {
			return nil, err
		}
		c.hold(call)
		if r := c.values.count(digest); r.times > repeatsToCache {
			c.values.argument.Reset(blob)
			return c.look(&r.view, digest, len(blob), &c.values.argument)
		}
	}
	return &c.borrowed, c.borrowed.Reset(blob)
}

// count notes that an index has been passed once more.
func (s *valueCache) count(digest index.Digest) *repeatedIndex {
	i := slices.IndexFunc(s.repeats, func(r *repeatedIndex) bool { return r.digest == digest })
	if i < 0 {
		if len(s.repeats) < maxRepeats {
			s.repeats = append(s.repeats, new(repeatedIndex))
		}
		i = len(s.repeats) - 1
		s.repeats[i].release()
		s.repeats[i].digest, s.repeats[i].times = digest, 0
	}
	s.repeats[i].times++
	return promote(s.repeats, i)
}
