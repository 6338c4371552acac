package functions

import (
	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

func qualifiedName(name, _ []byte) []byte { return name }
func localName(name, _ []byte) []byte     { return index.LocalPart(name) }
func namespaceURI(_, uri []byte) []byte   { return uri }

// nameOf makes the body of a function of the name of a first node.
func nameOf(part func(name, uri []byte) []byte) func(call) frame.Expr {
	return func(c call) frame.Expr {
		if len(c.args) == 0 { // in an ir.NameCondition
			return frame.Expr{Text: func(f *frame.Frame, _ frame.Focus) []byte {
				return f.WorkOn(part(f.Doc.LabelName(f.TestedLabel), f.Doc.LabelURI(f.TestedLabel)))
			}}
		}
		set := c.args[0].Nodes
		return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
			first := set(f, at, 1)
			if len(first) == 0 {
				return nil
			}
			return part(f.Doc.NameOf(first[0]))
		}}
	}
}

var xmlLang = ir.NewTest(syntax.NodeTest{Space: syntax.Braced, Qualifier: index.XMLNamespace, Local: "lang"}, ir.Attributes)

func lang(c call) frame.Expr {
	wanted, test, local := c.args[0].Text, c.layout.Test(xmlLang), frame.NewLocal[language](c.layout)
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		l := local.Get(f)
		l.moveTo(f, at.Node.Pre(), f.LabelSet(test))
		return l.attribute > 0 && scalar.LangMatches(values.Whole(f, index.NodeAt(l.attribute)), wanted(f, at))
	}}
}

// A language is the xml:lang attribute that governs a node, and its element; or zeros.
type language struct{ node, element, attribute int }

// moveTo climbs from a later node only until it meets the ancestors of the one
// before, so that //a[lang('fi')] is linear however deep the document is.
func (l *language) moveTo(f *frame.Frame, node int, labels *index.LabelSet) {
	if node < l.node {
		*l = language{}
	}
	tree, earlier := f.Doc.Tree(), l.node
	l.node = node
	for n := node; n > 0 && labels.Count() > 0; n = tree.Parent(n) {
		f.Work(1)
		if tree.Kind(n) != index.Element {
			continue
		}
		if l.element <= n && n <= earlier {
			return
		}
		if a := tree.NextAttribute(labels, n+1); a >= 0 {
			l.element, l.attribute = n, a
			return
		}
	}
	l.element, l.attribute = 0, 0
}
