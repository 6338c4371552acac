// Package sqlhook is how the command reaches the parts of package sqlfunc that
// are no part of its API. Package sqlfunc sets the variables when it starts.
package sqlhook

import (
	"database/sql/driver"

	"github.com/xpathlite/xpathlite/internal/xpath/engine"
)

// WatchNumbers has the evaluations of a connection note in w what they take for NaN.
var WatchNumbers func(conn driver.Conn, w *engine.Warnings) error

// TrustIndexes says whether the indexes that a connection inserts into collections are the builder's own work, and so need no full check.
var TrustIndexes func(conn driver.Conn, trusted bool) error
