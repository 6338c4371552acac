package format

import "encoding/binary"

// Entries returns a bit for each node of the index, which is set if the look-up has the node.
func (l Lookup) Entries(nodes int) []uint64 {
	set := make([]uint64, (nodes+63)/64)
	entries := l[entriesAt(l.Buckets()):]
	for b := range l.Buckets() {
		n := uint64(0)
		for bucket := entries[u32(l, 4+4*b):u32(l, 8+4*b)]; len(bucket) > 0; {
			distance, size := binary.Uvarint(bucket)
			if size <= 0 {
				Inconsistent("values")
			}
			n, bucket = n+distance, bucket[size:]
			set[n/64] |= 1 << (n % 64)
		}
	}
	return set
}
