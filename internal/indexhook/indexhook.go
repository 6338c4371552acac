// Package indexhook is how the command reaches the parts of package xmlindex that
// are no part of its API. Package xmlindex sets the variables when it starts.
package indexhook

import (
	"io"

	"github.com/xpathlite/xpathlite/internal/index/build"
)

// BuildForOneQuery is xmlindex.Build for an index that is dropped after one query.
// options is a []xmlindex.Option, which must not ask for repairs.
var BuildForOneQuery func(r io.Reader, options any) (*build.Parts, error)
