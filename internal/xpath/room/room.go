// Package room refuses a large block of memory that a cap on the address space,
// such as ulimit -v sets, has no room for. Go would end the process instead.
// Without a cap it refuses nothing.
package room

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/headroom"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Step is how many bytes may be taken without asking.
const Step = 4 << 20

// Check is to be called before some bytes are taken.
func Check(bytes int) error {
	// A block needs its room in one piece, and what the heap holds already may have to be copied once more.
	need := func(held int64) int64 { return 2*held + 2*int64(bytes) + 8*Step }
	if bytes < Step || headroom.Fits(need) {
		return nil
	}
	return errors.Newf("%w: a further %d MB do not fit under the cap on this process's address space (ulimit -v)", syntax.ErrLimit, bytes>>20)
}
