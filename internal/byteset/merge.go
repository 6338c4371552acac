package byteset

import "encoding/binary"

// Merge adds the bytes of other to the set.
func (s *Set) Merge(other *Set) {
	le := binary.LittleEndian
	for i := 0; i < len(s.rows); i += 8 {
		le.PutUint64(s.rows[i:], le.Uint64(s.rows[i:])|le.Uint64(other.rows[i:]))
	}
}
