package document

import (
	"container/list"
	"io"
	"sync"
	"sync/atomic"

	"github.com/xpathlite/xpathlite/internal/index"
)

// documents is the process's cache of the sections read from stored indexes.
// Its key is the digest of the content, so an entry is never stale: a changed
// row has another digest. A hit takes no lock. Eviction is by second chance.
var documents = &documentCache{limit: DefaultCacheLimit}

// DefaultCacheLimit is the limit of the process's cache until SetCacheLimit is called.
const DefaultCacheLimit = 256 << 20

// CacheStats describes the process's cache.
type CacheStats struct {
	Hits, Misses int64
	Entries      int
	Bytes, Limit int64
}

type documentCache struct {
	byDigest     sync.Map // of *cachedDocument
	hits, misses atomic.Int64

	mu           sync.Mutex
	queue        list.List // of *cachedDocument, the next to go first
	bytes, limit int64
}

type cachedDocument struct {
	*index.Stored
	used    atomic.Bool  // since it last came to the front of the queue
	charged atomic.Int64 // its part of the cache's bytes
	element *list.Element
}

// entryOverhead is about what an entry takes besides its sections.
const entryOverhead = 1 << 10

func (c *documentCache) open(digest index.Digest, size int, source io.ReaderAt, read func(io.ReaderAt, int) (*index.Stored, error)) (*cachedDocument, error) {
	if found, ok := c.byDigest.Load(digest); ok {
		if d := found.(*cachedDocument); d.Size() == size {
			c.hits.Add(1)
			if !d.used.Load() {
				d.used.Store(true)
			}
			return d, nil
		}
	}
	c.misses.Add(1)
	stored, err := read(source, size)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	found, raced := c.byDigest.LoadOrStore(stored.Digest(), &cachedDocument{Stored: stored})
	d := found.(*cachedDocument)
	if !raced {
		d.element = c.queue.PushBack(d)
		c.recharge(d)
	}
	return d, nil
}

// charge accounts for the sections that have been read into d, which may be nil.
func (c *documentCache) charge(d *cachedDocument) {
	if d != nil && d.charged.Load() != d.Resident()+entryOverhead {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.recharge(d)
	}
}

func (c *documentCache) recharge(d *cachedDocument) {
	size := d.Resident() + entryOverhead
	before := d.charged.Swap(size)
	if d.element == nil { // evicted: it lives on only for the statements that are reading it
		return
	}
	c.bytes += size - before
	if size > c.limit {
		c.evict(d)
	}
	c.trim()
}

func (c *documentCache) trim() {
	for chances := c.queue.Len(); c.bytes > c.limit; chances-- {
		d := c.queue.Front().Value.(*cachedDocument)
		used := d.used.Swap(false)
		if used && chances > 0 {
			c.queue.MoveToBack(d.element)
		} else {
			c.evict(d)
		}
	}
}

func (c *documentCache) evict(d *cachedDocument) {
	c.queue.Remove(d.element)
	c.byDigest.Delete(d.Digest())
	c.bytes -= d.charged.Load()
	d.element = nil
}

// SetCacheLimit sets how many bytes the process's cache keeps.
func SetCacheLimit(bytes int64) {
	c := documents
	c.mu.Lock()
	defer c.mu.Unlock()
	c.limit = bytes
	c.trim()
}

// Stats describes the process's cache.
func Stats() CacheStats {
	c := documents
	c.mu.Lock()
	defer c.mu.Unlock()
	return CacheStats{Hits: c.hits.Load(), Misses: c.misses.Load(), Entries: c.queue.Len(), Bytes: c.bytes, Limit: c.limit}
}
