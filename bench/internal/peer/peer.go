// Package peer runs the engines that xpathlite is compared with. Those written
// in C or C++ are timed there, so that they pay nothing for cgo.
package peer

import (
	"time"

	"github.com/cockroachdb/errors"
)

// ErrTimeLimit is a query that was stopped.
var ErrTimeLimit = errors.New("over the time limit")

// An Engine holds a parsed document.
type Engine interface {
	// Select compiles a query, and then times n evaluations of it from the root.
	Select(xpath string, n int) (count int, took time.Duration, err error)
	Close()
}
