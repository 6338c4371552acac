package functions

import (
	"bytes"
	"slices"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/scratch"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// newString checks and counts a string that a function has built, and releases
// what has gone into it since a mark.
func newString(f *frame.Frame, mark scratch.Mark, text []byte) []byte {
	values.CheckLength(f, len(text))
	f.Work(len(text) / 16)
	return f.KeepText(mark, text)
}

// mapText makes the body of a function from one string to a new one.
func mapText(appendResult func(dst, s []byte) []byte) func(call) frame.Expr {
	return func(c call) frame.Expr {
		s := c.args[0].Text
		return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
			mark := f.Mark()
			text, out := s(f, at), f.TextBuffer()
			items.ReserveText(f, len(text))
			*out = appendResult(*out, text)
			return newString(f, mark, *out)
		}}
	}
}

func stringLength(c call) frame.Expr {
	s := c.args[0].Text
	return frame.Expr{Number: func(f *frame.Frame, at frame.Focus) float64 { return float64(scalar.Length(s(f, at))) }}
}

func hasContent(c call) frame.Expr {
	s := c.args[0].Text
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return scalar.HasContent(s(f, at)) }}
}

func substringOf(c call) frame.Expr {
	s, start := c.args[0].Text, c.args[1].Number
	if len(c.args) == 2 {
		return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte { return scalar.Substring(s(f, at), start(f, at)) }}
	}
	length := c.args[2].Number
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		return scalar.SubstringN(s(f, at), start(f, at), length(f, at))
	}}
}

func substringBefore(c call) frame.Expr {
	s, separator := c.args[0].Text, c.args[1].Text
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		text := s(f, at)
		return text[:max(0, bytes.Index(text, separator(f, at)))]
	}}
}

func substringAfter(c call) frame.Expr {
	s, separator := c.args[0].Text, c.args[1].Text
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		_, after, _ := bytes.Cut(s(f, at), separator(f, at))
		return after
	}}
}

func translate(c call) frame.Expr {
	s, from, to := c.args[0].Text, c.args[1].Text, c.args[2].Text
	slot := frame.NewSlot[scalar.Translation](c.layout)
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		mark, out := f.Mark(), f.TextBuffer()
		text, translation := s(f, at), slot.Get(f)
		translation.Set(from(f, at), to(f, at))
		items.ReserveText(f, len(text))
		*out = translation.Append(*out, text)
		return newString(f, mark, *out)
	}}
}

func concat(c call) frame.Expr {
	args := c.args
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		return join(f, len(args), nil, func(i int) []byte { return args[i].Text(f, at) })
	}}
}

func stringJoin(c call) frame.Expr {
	set, separator := c.args[0], c.textOrEmpty(1)
	if set.Nodes == nil {
		return set
	}
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		nodes := set.Nodes(f, at, frame.Unlimited)
		return join(f, len(nodes), separator(f, at), func(i int) []byte { return values.Whole(f, nodes[i]) })
	}}
}

func joinItems(c call) frame.Expr {
	arg, separator := c.items(0), c.textOrEmpty(1)
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		mark := f.Mark()
		s, between := arg(f, at, frame.Unlimited), separator(f, at)
		return f.KeepText(mark, join(f, s.Len(), between, func(i int) []byte {
			f.Work(1 + len(between)/frame.BytesPerWork)
			return items.String(f, s, i)
		}))
	}}
}

func normalizeUnicode(c call) frame.Expr {
	s := c.args[0].Text
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		mark, name := f.Mark(), "NFC"
		if len(c.args) > 1 {
			name = string(c.args[1].Text(f, at))
		}
		form, err := scalar.NormalForm(name)
		if err != nil {
			c.failf("normalize-unicode(): %v", err)
		}
		text, out := s(f, at), f.TextBuffer()
		*out = form.Append(*out, text, func(size int) {
			values.CheckLength(f, size)
			items.ReserveText(f, size)
			f.Poll()
		})
		return newString(f, mark, *out)
	}}
}

func validateForm(query string, call *syntax.Call) error {
	args, _ := literalArgs(call)
	if _, err := scalar.NormalForm(args[1]); err != nil {
		return syntax.Errorf(query, call.Offset(), "normalize-unicode(): %v", err)
	}
	return nil
}

// join puts n items together. Once the result is large, it measures the rest
// before it goes on. A join inside an item then need not measure again.
func join(f *frame.Frame, n int, separator []byte, item func(i int) []byte) []byte {
	out := f.TextBuffer()
	mark, measuredOutside := f.Mark(), f.StringsFit
	for i := range n {
		if len(*out) >= values.LargeString && !f.StringsFit {
			size := len(*out)
			for j := i; j < n; j++ {
				size += len(separator) + len(item(j))
				f.Release(mark)
				values.CheckLength(f, size)
			}
			items.ReserveText(f, size)
			*out, f.StringsFit = slices.Grow(*out, size-len(*out)), true
		}
		if i > 0 {
			*out = appendText(f, *out, separator)
		}
		*out = appendText(f, *out, item(i))
		f.Release(mark)
	}
	f.StringsFit = measuredOutside
	return newString(f, mark, *out)
}

func appendText(f *frame.Frame, dst, text []byte) []byte {
	if len(text) > cap(dst)-len(dst) {
		items.ReserveText(f, len(dst)+len(text))
	}
	return append(dst, text...)
}
