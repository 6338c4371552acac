package format

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/xpathlite/xpathlite/internal/xmlchar"
)

// Lookup is the values section: a hash table from string-values to nodes. It
// holds every attribute, and every text node and element whose string-value is
// short; but no blank value, and no element whose only child is a text node,
// since that child stands for it.
type Lookup []byte

// ShortValue is the longest text in the look-up, in bytes: names, codes and
// dates fit, and prose does not.
const ShortValue = 64

// IsBlank reports whether text is empty or all whitespace.
func IsBlank(text []byte) bool {
	for _, c := range text {
		if !xmlchar.IsSpace(c) {
			return false
		}
	}
	return true
}

// ValueHash returns the hash that decides the bucket of a value.
func ValueHash(value []byte) uint32 { return uint32(xxh3.Hash(value) >> 32) }

// BucketOf returns the bucket of a hash among so many.
func BucketOf(hash uint32, buckets int) int { return int(uint64(hash) * uint64(buckets) >> 32) }

// entriesAt returns the length of what comes before the entries: the number of
// buckets, where each starts, and where the last ends.
func entriesAt(buckets int) int { return 4 + 4*(buckets+1) }

// Buckets returns the number of buckets.
func (l Lookup) Buckets() int { return u32(l, 0) }

// Bucket returns the entries of the bucket of a value. Each is a node, as a
// uvarint of its distance from the one before.
func (l Lookup) Bucket(value []byte) []byte {
	at := l.boundsAt(value)
	return l[entriesAt(l.Buckets()):][u32(l, at):u32(l, at+4)]
}

// boundsAt returns the byte that says where the bucket of a value starts.
func (l Lookup) boundsAt(value []byte) int { return 4 + 4*BucketOf(ValueHash(value), l.Buckets()) }

// NewLookup starts a section, with room for so many bytes of entries. Every
// bucket must then be appended, in order.
func NewLookup(buckets, room int) Lookup {
	l := make(Lookup, entriesAt(buckets), entriesAt(buckets)+room)
	le.PutUint32(l, uint32(buckets))
	return l
}

// AppendBucket adds bucket b, whose nodes are in ascending order.
func (l Lookup) AppendBucket(b int, nodes []uint32) Lookup {
	previous := uint32(0)
	for _, n := range nodes {
		l = binary.AppendUvarint(l, uint64(n-previous))
		previous = n
	}
	le.PutUint32(l[4+4*(b+1):], uint32(len(l)-entriesAt(l.Buckets())))
	return l
}
