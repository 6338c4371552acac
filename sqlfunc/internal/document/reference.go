package document

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"sync"

	"github.com/xpathlite/xpathlite/internal/index"
)

// A reference is the blob that xml_doc or the node column gives. It is a plain
// value, so it passes through sorters and temporary tables, and it holds no
// address, so a damaged one can do no harm.
//
//	magic, epoch, kind, node, digest of the index, body
type reference []byte

const (
	// referenceMagic is neither XML nor an index, and is all that the shell prints.
	referenceMagic = "xmlref\x00"

	// The epoch is within the 15 bytes of a parameter that go-sqlite3 lets isBound see.
	epochAt  = 7
	kindAt   = 15
	nodeAt   = 16
	digestAt = 24
	bodyAt   = 40

	// nodeBit is set in the node of all but a handle, so that a root node differs from one.
	nodeBit = 1 << 63
)

// The kinds of reference, by where the index is.
const (
	inline    = 'i' // in the body
	kept      = 'k' // with the connection; there is no body
	inSegment = 's' // in a collection; there is no body
	inPlace   = 'p' // in a row; the body is its rowid, the names of its column, and a signature
	byValue   = 'v' // the same, for a row that can only be read whole
)

var le = binary.LittleEndian

func isReference(data []byte) bool {
	return len(data) >= len(referenceMagic) && string(data[:len(referenceMagic)]) == referenceMagic
}

// newReference writes the head of a reference to the root over buffer.
func newReference(buffer []byte, kind byte, epoch uint64, digest index.Digest) reference {
	r := le.AppendUint64(append(buffer[:0], referenceMagic...), epoch)
	return append(le.AppendUint64(append(r, kind), 0), digest[:]...)
}

func (r reference) kind() byte           { return r[kindAt] }
func (r reference) node() index.Node     { return index.Node(le.Uint64(r[nodeAt:]) &^ nodeBit) }
func (r reference) isNode() bool         { return le.Uint64(r[nodeAt:])&nodeBit != 0 }
func (r reference) setNode(n index.Node) { le.PutUint64(r[nodeAt:], uint64(n)|nodeBit) }
func (r reference) epoch() uint64        { return le.Uint64(r[epochAt:]) }
func (r reference) digest() index.Digest { return index.Digest(r[digestAt:]) }
func (r reference) body() []byte         { return r[bodyAt:] }

// A reference to a row makes an innocuous function read a table. Its signature
// shows that xml_doc made it, in this process, and not a view or a trigger.

const signatureSize = 16

type signer struct {
	mac hash.Hash
	sum [sha256.Size]byte
}

var signingKey = sync.OnceValue(rand.Text)

// signatureOf covers all of an unsigned reference but the node.
func (s *signer) signatureOf(r reference) []byte {
	if s.mac == nil {
		s.mac = hmac.New(sha256.New, []byte(signingKey()))
	}
	s.mac.Reset()
	s.mac.Write(r[:nodeAt])
	s.mac.Write(r[digestAt:])
	return s.mac.Sum(s.sum[:0])[:signatureSize]
}

func (s *signer) sign(head reference, rowid int64, c column) reference {
	r := append(le.AppendUint64(head, uint64(rowid)), c...)
	return append(r, s.signatureOf(r)...)
}

// verify returns the row that a signed reference names.
func (s *signer) verify(r reference) (rowid int64, column []byte, ok bool) {
	end := len(r) - signatureSize
	if end < bodyAt+8 || !hmac.Equal(r[end:], s.signatureOf(r[:end])) {
		return 0, nil, false
	}
	return int64(le.Uint64(r.body())), r[bodyAt+8 : end], true
}
