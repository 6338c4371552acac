package format

import "math"

// Summary is the summary section: the distinct paths of labels, in preorder.
type Summary []byte

// A Path is a record of the summary.
type Path struct {
	Label      int // the last one
	Count      int // of its nodes
	Parents    int // how many distinct parents its nodes have
	FirstBlock int // of its nodes in the postings
	Parent     int // the path without the last label
	End        int // the first path after all those that start with this one
	Depth      int // of its nodes
}

const (
	// MaxPaths is what the 16-bit numbers of paths allow.
	MaxPaths = math.MaxUint16
	// MaxSummaryDepth is the deepest element of a document with a summary. It
	// bounds how many paths above a node a join may pair it with.
	MaxSummaryDepth = 64

	pathSize = 22
)

// Append adds a path.
func (s Summary) Append(p Path) Summary {
	s = append32(append32(append32(append32(s, p.Label), p.Count), p.Parents), p.FirstBlock)
	return append16(append16(append16(s, p.Parent), p.End), p.Depth)
}

// Len returns the number of paths.
func (s Summary) Len() int { return len(s) / pathSize }

// Label returns that field of path p.
func (s Summary) Label(p int) int { return u32(s, p*pathSize) }

// Count returns that field of path p.
func (s Summary) Count(p int) int { return u32(s, p*pathSize+4) }

// Parents returns that field of path p.
func (s Summary) Parents(p int) int { return u32(s, p*pathSize+8) }

// FirstBlock returns that field of path p.
func (s Summary) FirstBlock(p int) int { return u32(s, p*pathSize+12) }

// Parent returns that field of path p.
func (s Summary) Parent(p int) int { return u16(s, p*pathSize+16) }

// End returns that field of path p.
func (s Summary) End(p int) int { return u16(s, p*pathSize+18) }

// Depth returns that field of path p.
func (s Summary) Depth(p int) int { return u16(s, p*pathSize+20) }
