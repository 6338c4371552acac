// This file refuses a vocabulary that a cap on the address space has no room
// for. Without a cap, nothing limits the number of names.

package xmlscan

import (
	"fmt"

	"github.com/xpathlite/xpathlite/internal/headroom"
)

const (
	// checkEvery is how many new names, some megabytes of them, pass between two checks.
	checkEvery = 1 << 14
	// pendingBytes is what the handler will take for an attribute or a declaration of the current tag.
	pendingBytes = 64
)

// countName notes a new name or namespace, and ends the scan if memory is running out.
func (s *scanner) countName() {
	s.newNames++
	if s.newNames%checkEvery != 0 {
		return
	}
	// Tables double and leave gaps behind, and the index needs its room in one piece.
	need := func(held int64) int64 { return 2*held + pendingBytes*int64(len(s.attrs)+len(s.declared)) }
	if !headroom.Fits(need) {
		s.failWith(ErrLimit, s.token, fmt.Sprintf(
			"over %d names and namespaces do not fit under the cap on this process's address space (ulimit -v)", s.newNames))
	}
}
