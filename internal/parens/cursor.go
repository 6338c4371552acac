package parens

import "math/bits"

// A Cursor finds the depths and the parents of one node after another. From a
// node to one soon after it, it reads the parentheses between them and so learns
// the ancestors, which is several times faster than a search for each.
type Cursor struct {
	tree        *Tree
	open        []int32 // by depth: the node and its ancestors
	known       int     // the least depth at which open is right
	node, depth int
}

// near is the nodes that are passed in the time of the searches for a depth and a parent.
const near = 24

// Cursor returns one at the root. open has room for a node at each depth.
func (t *Tree) Cursor(open []int32) Cursor {
	open[0] = 0
	return Cursor{tree: t, open: open}
}

// MoveTo goes to node n, and returns its depth.
func (c *Cursor) MoveTo(n int) int {
	if uint(n-c.node) > near {
		c.node, c.depth = n, c.tree.Depth(n)
		c.known, c.open[c.depth] = c.depth, int32(n)
		return c.depth
	}
	node, depth, known, open := c.node, c.depth, c.known, c.open
	for p := 2*node - depth + 1; node < n; p = (p | 63) + 1 {
		for w := c.tree.word(p>>6) >> (p & 63); w != 0 && node < n; w &= w - 1 {
			node++
			depth = 2*node - p - bits.TrailingZeros64(w)
			open[depth], known = int32(node), min(known, depth)
		}
	}
	c.node, c.depth, c.known = node, depth, known
	return depth
}

// Ancestor returns the node's ancestor-or-self at a depth, or -1 for the depth -1.
func (c *Cursor) Ancestor(level int) int {
	if level >= c.known {
		return int(c.open[level])
	}
	return c.climb(level)
}

func (c *Cursor) climb(level int) int {
	if level <= 0 {
		return level
	}
	ancestor := c.tree.Ancestor(int(c.open[c.known]), c.known, level)
	if level == c.known-1 {
		c.known, c.open[level] = level, int32(ancestor)
	}
	return ancestor
}

// ParentOf goes to node n, and returns its parent or -1.
func (c *Cursor) ParentOf(n int) int { return c.Ancestor(c.MoveTo(n) - 1) }
