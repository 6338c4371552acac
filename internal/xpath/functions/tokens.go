package functions

import (
	"bytes"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/scalar"
	"github.com/xpathlite/xpathlite/internal/xpath/sequence"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// The functions that cut a string into tokens.

func tokenize(c call) frame.Expr {
	s := c.args[0].Text
	var separator func(*frame.Frame, frame.Focus) *scalar.Pattern
	if len(c.args) > 1 {
		separator = c.pattern(c.textOrEmpty(2))
	}
	return frame.Expr{Items: func(f *frame.Frame, at frame.Focus, limit int) sequence.Sequence {
		text, out := s(f, at), items.New(f)
		add := func(token []byte) bool {
			out.Add(sequence.StringValue(token))
			f.Work(1)
			return out.Len() < limit
		}
		if separator == nil {
			scalar.Fields(text)(add)
		} else if err := separator(f, at).Split(text, f.PollFunc, add); err != nil {
			c.failf("tokenize(): %v", err)
		}
		return out.Sequence()
	}}
}

func validateTokenize(query string, call *syntax.Call) error {
	args, ok := literalArgs(call)
	if !ok || len(call.Args) == 1 {
		return nil
	}
	pattern, err := literalPattern(query, call, args[1], args[2])
	if err != nil {
		return err
	}
	if err := pattern.Split(nil, nil, nil); err != nil {
		return syntax.Errorf(query, call.Offset(), "tokenize(): %v", err)
	}
	return nil
}

func containsToken(c call) frame.Expr {
	tokenOf := c.args[1].Text
	return frame.Expr{Boolean: func(f *frame.Frame, at frame.Focus) bool {
		token, found := bytes.Trim(tokenOf(f, at), " \t\r\n"), false
		items.EachValue(f, &c.args[0], at, func(a sequence.Atomic) bool {
			if !a.IsText() {
				a.Text = a.AppendString(nil)
			}
			for word := range scalar.Fields(a.Text) {
				found = found || bytes.Equal(word, token)
			}
			return !found
		})
		return found
	}}
}
