// Package verify has the full check of an index, and the recovery that uses it
// to tell a damaged index from a bug of ours.
package verify

import (
	"bytes"
	"context"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/parens"
)

// Check reads the whole index and verifies that it describes one XML document, or a forest of them:
// the tree, the labels and the text obey the data model, and every section
// that is derived from them is what they imply. It returns nil, ErrCorrupt, or
// what stopped it: a cancellation or a failed read.
func Check(ctx context.Context, d *index.Doc) (err error) {
	defer fault.Recover(&err)
	// The verdict holds for every copy with this digest, so a copy that cannot
	// be read or fails its checksums gets none.
	verdict := judge(ctx, d.Whole())
	d.Verdict().Store(&verdict)
	return verdict
}

// judge returns nil or ErrCorrupt for a document in memory. It fails if it is cancelled.
func judge(ctx context.Context, d *index.Doc) (verdict error) {
	defer func() {
		if cause := recover(); cause != nil {
			err := fault.Recovered(cause)
			if !format.IsSuspicion(err) {
				fault.Fail(err)
			}
			verdict = format.AsDamage(err)
		}
	}()
	c := checker{Tree: d.Tree(), ctx: ctx, namespaces: d.Section(format.NamespacesSection)}
	c.names.Read(d.Section(format.NamesSection))
	c.checkNames()
	c.checkParentheses()
	directory := parens.BuildDirectory(d.Section(format.TreeSection), d.Len())
	expect(bytes.Equal(d.Section(format.DirectorySection), directory), "tree directory")
	c.checkNodes()
	d.EachSegment(func(text *format.Text, first, end int) {
		expect(text.IsGapless(max(first, 1)-first, end-first), "text") // the root stores no value
	})
	if d.Has(format.SummarySection) {
		d.VerifySummary()
	}
	for s, rebuilt := range build.Rederive(c.Tree, c.poll) {
		expect(d.Has(s) && len(rebuilt) > 0 && bytes.Equal(d.Section(s), rebuilt), s.String())
	}
	return nil
}

func expect(ok bool, part string) {
	if !ok {
		index.Inconsistent(part)
	}
}

// A checker is the state of one full check.
type checker struct {
	index.Tree
	ctx        context.Context
	names      format.Names
	namespaces format.Namespaces

	open     []openElement    // after one for the root
	bound    map[int][]string // by prefix in the pool: the namespaces declared on the open elements
	prefixAt map[string]int   // the number of each prefix in the pool
	declared int              // how many declarations were checked
	value    []byte
	counts   []int // by label: its nodes so far

	element   int                // the one opened last
	expanded  []int              // by the label of an attribute: the first with the same namespace and local name
	lastOwner []int              // by that label: the last element that has such an attribute
	isID      map[[2]string]bool // by the names of an element and an attribute; nil if there are no IDs
}

func (c *checker) poll() { fault.Poll(c.ctx) }

func (c *checker) pollAt(i int) {
	if i%fault.PollEvery == 0 {
		c.poll()
	}
}
