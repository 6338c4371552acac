package sqlfunc

import (
	"math"
	"strings"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

const (
	// maxCachedText bounds the keys of a textCache together. It has room for
	// two of the longest queries, whose automata are many times their size.
	maxCachedText = 2 << 20
	// bindingsCacheSize is enough for the constant bindings of any statement.
	// Those that change with each row pass through.
	bindingsCacheSize = 64
)

// A textCache keeps what has been made from the most recently used texts.
type textCache[T any] struct {
	entries *simplelru.LRU[string, textEntry[T]] // nil until there is one
	stats   CacheStats
	// The newest entry, if any, needs no look-up.
	newest textEntry[T]
}

type textEntry[T any] struct {
	text  string
	value T
}

// get returns what build makes of text, which may be borrowed.
func (c *textCache[T]) get(text string, build func(string) (T, error)) (T, error) {
	if c.stats.Entries > 0 {
		if text == c.newest.text {
			c.stats.Hits++
			return c.newest.value, nil
		}
		if entry, ok := c.entries.Get(text); ok {
			c.stats.Hits++
			c.newest = entry
			return entry.value, nil
		}
	}
	c.stats.Misses++
	text = strings.Clone(text)
	value, err := build(text)
	if err != nil || len(text) > maxCachedText {
		return value, err
	}
	if c.entries == nil {
		c.entries, err = simplelru.NewLRU[string, textEntry[T]](math.MaxInt, nil)
		if err != nil {
			return value, err
		}
	}
	c.newest = textEntry[T]{text, value}
	c.entries.Add(text, c.newest)
	c.stats.Entries++
	c.stats.Bytes += int64(len(text))
	c.trim()
	return value, nil
}

func (c *textCache[T]) setLimit(entries int64) {
	c.stats.Limit = entries
	c.trim()
}

func (c *textCache[T]) trim() {
	for int64(c.stats.Entries) > c.stats.Limit || c.stats.Bytes > maxCachedText {
		text, _, _ := c.entries.RemoveOldest()
		c.stats.Entries--
		c.stats.Bytes -= int64(len(text))
	}
	if c.stats.Entries == 0 {
		c.newest = textEntry[T]{}
	}
}
