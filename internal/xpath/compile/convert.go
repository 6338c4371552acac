package compile

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// XPath's string(), number() and boolean().

func convert(e frame.Expr, to ir.Type) frame.Expr {
	switch to {
	case ir.String:
		return frame.Expr{Text: asText(e)}
	case ir.Number:
		return frame.Expr{Number: asNumber(e)}
	}
	return frame.Expr{Boolean: asBoolean(e)}
}

var trueText, falseText = []byte("true"), []byte("false")

func asText(e frame.Expr) frame.TextFunc {
	switch {
	case e.Nodes != nil:
		return func(f *frame.Frame, at frame.Focus) []byte {
			if nodes := e.Nodes(f, at, 1); len(nodes) > 0 {
				return values.Whole(f, nodes[0])
			}
			return nil
		}
	case e.Number != nil:
		return func(f *frame.Frame, at frame.Focus) []byte {
			number, out := e.Number(f, at), f.TextBuffer()
			*out = scalar.AppendNumber(*out, number)
			return *out
		}
	case e.Boolean != nil:
		return func(f *frame.Frame, at frame.Focus) []byte {
			if e.Boolean(f, at) {
				return trueText
			}
			return falseText
		}
	case e.Items != nil:
		return func(f *frame.Frame, at frame.Focus) (text []byte) {
			mark := f.Mark()
			if s := e.Items(f, at, 1); s.Len() > 0 {
				text = items.String(f, s, 0)
			}
			return f.KeepText(mark, text)
		}
	}
	return e.Text
}

func asNumber(e frame.Expr) frame.NumberFunc {
	switch {
	case e.Nodes != nil:
		return func(f *frame.Frame, at frame.Focus) float64 {
			mark, number := f.Mark(), math.NaN()
			if nodes := e.Nodes(f, at, 1); len(nodes) > 0 {
				number = values.Number(f, nodes[0])
			}
			f.Release(mark)
			return number
		}
	case e.Text != nil:
		return func(f *frame.Frame, at frame.Focus) float64 {
			mark := f.Mark()
			number := f.ParseNumber(e.Text(f, at))
			f.Release(mark)
			return number
		}
	case e.Boolean != nil:
		return func(f *frame.Frame, at frame.Focus) float64 { return float64(nodeset.OneIf(e.Boolean(f, at))) }
	case e.Items != nil:
		return func(f *frame.Frame, at frame.Focus) float64 {
			mark := f.Mark()
			number := items.FirstNumber(f, e.Items(f, at, 1))
			f.Release(mark)
			return number
		}
	}
	return e.Number
}

func asBoolean(e frame.Expr) frame.BooleanFunc {
	switch {
	case e.Any != nil:
		return e.Any
	case e.Nodes != nil:
		return func(f *frame.Frame, at frame.Focus) bool {
			mark := f.Mark()
			found := len(e.Nodes(f, at, 1)) > 0
			f.Release(mark)
			return found
		}
	case e.Text != nil:
		return func(f *frame.Frame, at frame.Focus) bool { return len(e.Text(f, at)) > 0 }
	case e.Number != nil:
		return func(f *frame.Frame, at frame.Focus) bool {
			number := e.Number(f, at)
			return number != 0 && !math.IsNaN(number)
		}
	case e.Items != nil:
		return func(f *frame.Frame, at frame.Focus) bool {
			mark := f.Mark()
			truth := items.Truth(f, e.Items(f, at, items.TruthItems), 0)
			f.Release(mark)
			return truth
		}
	}
	return e.Boolean
}
