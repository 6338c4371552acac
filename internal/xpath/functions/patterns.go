package functions

import (
	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// The functions that take a regular expression, as their second argument.

func matches(c call) frame.Expr {
	s, pattern := c.args[0].Text, c.pattern(c.textOrEmpty(2))
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool { return pattern(f, at).Match(s(f, at), f.PollFunc) }}
}

func replace(c call) frame.Expr {
	s, pattern, replacement := c.args[0].Text, c.pattern(c.textOrEmpty(3)), c.args[2].Text
	return frame.Expr{Text: func(f *frame.Frame, at frame.Focus) []byte {
		mark, out := f.Mark(), f.TextBuffer()
		var err error
		reserve := func(size int) { items.ReserveText(f, size) }
		*out, err = pattern(f, at).AppendReplaced(*out, s(f, at), replacement(f, at), f.MaxString, f.PollFunc, reserve)
		switch {
		case errors.Is(err, scalar.ErrTooLong):
			values.FailTooLong(f)
		case err != nil:
			c.failf("replace(): %v", err)
		}
		reserve(len(*out)) // a smaller result was not announced
		return newString(f, mark, *out)
	}}
}

// maxPatterns is how many compiled patterns one call keeps. It covers a pattern
// that is taken from a small set of values.
const maxPatterns = 32

// pattern returns the closure of the second argument as a compiled pattern.
func (c call) pattern(flagsOf frame.TextFunc) func(*frame.Frame, frame.Focus) *scalar.Pattern {
	sourceOf, slot := c.args[1].Text, frame.NewSlot[map[string]*scalar.Pattern](c.layout)
	return func(f *frame.Frame, at frame.Focus) *scalar.Pattern {
		const separator = 0xff // which no UTF-8 has
		source, flags, key := sourceOf(f, at), flagsOf(f, at), f.TextBuffer()
		*key = append(append(append(*key, flags...), separator), source...)
		known := slot.Get(f)
		if pattern := (*known)[string(*key)]; pattern != nil {
			return pattern
		}
		pattern, err := scalar.CompilePattern(string(source), string(flags))
		if err != nil {
			c.layout.Failf(c.expr.Source.Args[1].Offset(), "%s(): %v", c.expr.Name, err)
		}
		if *known == nil || len(*known) >= maxPatterns {
			*known = map[string]*scalar.Pattern{}
		}
		(*known)[string(*key)] = pattern
		f.Work(100 + len(source))
		return pattern
	}
}

func validateMatches(query string, call *syntax.Call) error {
	args, ok := literalArgs(call)
	if !ok {
		return nil
	}
	_, err := literalPattern(query, call, args[1], args[2])
	return err
}

func validateReplace(query string, call *syntax.Call) error {
	args, ok := literalArgs(call)
	if !ok {
		return nil
	}
	pattern, err := literalPattern(query, call, args[1], args[3])
	if err != nil {
		return err
	}
	if _, err := pattern.AppendReplaced(nil, nil, []byte(args[2]), 0, nil, nil); err != nil {
		return syntax.Errorf(query, call.Offset(), "replace(): %v", err)
	}
	return nil
}

// literalArgs returns the arguments after the first, if all are written out.
// Those that are left out are empty.
func literalArgs(call *syntax.Call) (args [4]string, ok bool) {
	for i := 1; i < len(call.Args); i++ {
		literal, ok := call.Args[i].(*syntax.Literal)
		if !ok || i == len(args) {
			return args, false
		}
		args[i] = literal.Value
	}
	return args, true
}

func literalPattern(query string, call *syntax.Call, source, flags string) (*scalar.Pattern, error) {
	pattern, err := scalar.CompilePattern(source, flags)
	if err != nil {
		return nil, syntax.Errorf(query, call.Args[1].Offset(), "%s(): %v", call.Name, err)
	}
	return pattern, nil
}
