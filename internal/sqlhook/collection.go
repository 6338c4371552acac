package sqlhook

import (
	"context"
	"database/sql/driver"
	"encoding/binary"
	"iter"

	"github.com/xpathlite/xpathlite/internal/index"
)

// A Run is some documents of one index, in ascending order.
type Run struct {
	Doc   *index.Doc
	Roots []index.Node
	Names []string
}

// VisitCollection goes through some documents of a collection in the order given, without
// taking them out of their segments. A run is good during its call. conn must be in a transaction that only reads.
var VisitCollection func(ctx context.Context, conn driver.Conn, collection string, documents []string, visit func(Run) error) error

// CheckCollection is 'integrity-check' for such a connection, on any version of SQLite.
var CheckCollection func(ctx context.Context, conn driver.Conn, collection string) error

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
