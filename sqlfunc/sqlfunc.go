// Package sqlfunc has the SQL functions of xpathlite: xml_index, xpath_eval,
// xpath_each, xml_doc and the rest, which docs/sql.md describes.
//
// Most programs want package driver, which calls [Register] on each connection.
// The loadable extension is this package too.
//
// There are two caches. Each connection keeps its compiled queries, and the
// process keeps the parts of stored documents that xml_doc has read.
package sqlfunc

import "github.com/xpathlite/xpathlite/sqlfunc/internal/document"

// Version is the version of xpathlite, which xpath_version() returns.
const Version = "0.2.0"

const (
	// DefaultQueryCacheSize is how many compiled queries a connection keeps:
	// more than most applications have.
	DefaultQueryCacheSize = 256
	// DefaultDocumentCacheLimit is how many bytes of stored documents the
	// process keeps: the whole index of some 500 MB of XML.
	DefaultDocumentCacheLimit = document.DefaultCacheLimit
)

// CacheStats describes a cache.
type CacheStats struct {
	// Hits and Misses count the look-ups so far.
	Hits   int64 `json:"hits"`
	Misses int64 `json:"misses"`
	// Entries counts the queries or documents that are held.
	Entries int `json:"entries"`
	// Bytes is the size of the queries' text, or of the documents' memory.
	Bytes int64 `json:"bytes"`
	// Limit bounds Entries in a query cache, and Bytes in the document cache.
	Limit int64 `json:"limit"`
}

// SetDocumentCacheLimit sets how many bytes of stored documents the process
// keeps between statements. With 0 or less it keeps none.
func SetDocumentCacheLimit(bytes int64) { document.SetCacheLimit(max(bytes, 0)) }

// DocumentCacheStats describes the cache of stored documents.
func DocumentCacheStats() CacheStats { return CacheStats(document.Stats()) }
