package functions

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/substring"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// The functions that look for a needle. Given a node, they read no more of its
// value than they must.

// needleTest makes the closure of such a function from its forms for a text and
// for a node. The second is given no empty needle.
func needleTest(c call, inText func(text, needle []byte) bool, inNode func(f *frame.Frame, n index.Node, needle []byte) bool) frame.Expr {
	subject, needleOf := c.args[0], c.args[1].Text
	if subject.Nodes == nil {
		return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return inText(subject.Text(f, at), needleOf(f, at)) }}
	}
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		first, needle := subject.Nodes(f, at, 1), needleOf(f, at)
		return len(needle) == 0 || len(first) > 0 && inNode(f, first[0], needle)
	}}
}

func startsWith(c call) frame.Expr {
	return needleTest(c, bytes.HasPrefix, func(f *frame.Frame, n index.Node, needle []byte) bool {
		return bytes.HasPrefix(values.Start(f, n, len(needle)), needle)
	})
}

func endsWith(c call) frame.Expr {
	return needleTest(c, bytes.HasSuffix, func(f *frame.Frame, n index.Node, needle []byte) bool {
		return bytes.HasSuffix(values.Whole(f, n), needle)
	})
}

func contains(c call) frame.Expr {
	constant, local := ir.DepsOf(c.expr.Args[1]).Constant(), frame.NewLocalFor[search](c.layout, c.expr.Args[1])
	inText := func(text, needle []byte) bool { return substring.Index(text, needle) >= 0 }
	return needleTest(c, inText, func(f *frame.Frame, n index.Node, needle []byte) bool {
		if kind := f.Doc.KindOf(n); kind != index.Element && kind != index.Root {
			return inText(values.Whole(f, n), needle)
		}
		s, tree := local.Get(f), f.Doc.Subtree(n.Pre())
		from, to := n.Pre(), tree.End(n.Pre())
		if shared := constant && s.covers(from, to) && f.Use(technique.SharedSearch); !shared {
			s.from, s.to = from, to
			s.first, s.last, s.found = f.Searcher.Find(tree, needle, from+1, to, func() { f.Work(index.SearchWindow / frame.BytesPerWork) })
			f.Work((to - from) / 8)
		}
		return s.found && s.last < to
	})
}

// A search is the last scan for a needle, through the nodes from..to-1: the text
// nodes in which its first match starts and ends. If the needle is constant, that
// answers for every element that starts between from and the match. So the nested
// candidates of //*[contains(., 'gold')], which come in document order, have
// their text scanned once and not once for each ancestor.
type search struct {
	from, to    int
	first, last int
	found       bool
}

func (s *search) covers(from, to int) bool {
	return s.from <= from && to <= s.to && (!s.found || from <= s.first)
}
