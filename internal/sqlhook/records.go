package sqlhook

import (
	"encoding/binary"
	"iter"
)

// LoadCommand is a command of a collection on a connection that trusts indexes. It inserts
// the Records that are given as xml, and so spares each of many small documents a statement.
const LoadCommand = "load"

// Records are named indexes: each name and each index after its length, as four bytes.
type Records []byte

// Append adds a record.
func (r Records) Append(name string, index []byte) Records {
	r = append(binary.LittleEndian.AppendUint32(r, uint32(len(name))), name...)
	return append(binary.LittleEndian.AppendUint32(r, uint32(len(index))), index...)
}

// All yields each name and index.
func (r Records) All() iter.Seq2[[]byte, []byte] {
	return func(yield func(name, index []byte) bool) {
		rest := r
		next := func() []byte {
			end := 4 + int(binary.LittleEndian.Uint32(rest))
			field := rest[4:end:end]
			rest = rest[end:]
			return field
		}
		for len(rest) > 0 {
			name := next()
			if !yield(name, next()) {
				return
			}
		}
	}
}
