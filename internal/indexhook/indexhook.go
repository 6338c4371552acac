// Package indexhook is how the command, the store and the SQL layer reach the parts of package
// xmlindex that are no part of its API. It sets the variables when it starts.
package indexhook

import (
	"io"

	"github.com/xpathlite/xpathlite/internal/index/build"
)

// BuildForOneQuery is xmlindex.Build for an index that is dropped after one query.
// options is a []xmlindex.Option, which must not ask for repairs.
var BuildForOneQuery func(r io.Reader, options any) (*build.Parts, error)

// Paged is an xmlindex.Option for an index that goes straight into xml_documents: see build.Builder.Paged.
var Paged any

// Uncompressed is an xmlindex.Option for an index that may get many queries, but is not stored.
var Uncompressed any

// Frozen is the xmlindex.Option that sets xmlscan.Options.Frozen.
var Frozen any
