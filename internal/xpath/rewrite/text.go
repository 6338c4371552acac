package rewrite

import (
	"math"
	"strings"

	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// decideBySubject finds a check that reads just one thing of its node: a string,
// as [substring(date, 7) = '2000'] does, or a count, as [count(a) > 3] does. That
// can be fetched for many candidates together, and equal ones need one answer.
func decideBySubject(p ir.Predicate, _ ir.Scope) ir.Predicate {
	check, ok := p.(*ir.Check)
	if !ok || check.Memoised || check.ByPath {
		return p
	}
	var subject ir.Expr
	isSubject := func(e ir.Expr) bool {
		if subject == nil && canBeSubject(e) {
			subject = e
		}
		// Two variables may print alike.
		return e == subject || canBeSubject(e) && ir.Innermost(e) == nil && ir.Format(e) == ir.Format(subject)
	}
	if readsOnly(check.X, isSubject) && subject != nil {
		replaceAll(&check.X, isSubject, func(e ir.Expr) ir.Expr { return &ir.Subject{Of: e.Type()} })
		check.Subject, check.Least = subject, leastLength(check.X)
		check.AsksFilled, check.IgnoresSpace = asksFilled(check.X)
	}
	return p
}

// asksFilled knows the two forms that testForBlanks leaves, if their string is the subject.
func asksFilled(e ir.Expr) (asks, ignoresSpace bool) {
	var text ir.Expr
	if call, ok := e.(*ir.Call); ok && call.Name == functions.HasContent {
		text, ignoresSpace = call.Args[0], true
	} else if convert, ok := e.(*ir.Convert); ok && convert.To == ir.Boolean {
		text = convert.X
	}
	subject, ok := text.(*ir.Subject)
	return ok && subject.Of == ir.String, ignoresSpace
}

// leastLength returns 70 for string-length(subject) > 70 and the like, and otherwise 0.
func leastLength(e ir.Expr) int {
	if call, _, limit := comparedCall(e); call != nil && call.Name == "string-length" && limit > 0 {
		if _, ok := call.Args[0].(*ir.Subject); ok {
			return int(min(limit, math.MaxInt32))
		}
	}
	return 0
}

func canBeSubject(e ir.Expr) bool { return isValueOfPath(e) && !ir.IsGuarded(e) }

func isValueOfPath(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Convert:
		_, downward := downwardSteps(e.X)
		return downward && e.To == ir.String
	case *ir.Call:
		if !functions.Named(e.Name).Counts {
			return false
		}
		steps, downward := downwardSteps(e.Args[0])
		return downward && len(steps) > 0 && !steps[0].Axis.IncludesSelf()
	default:
		return false
	}
}

// requireWords notes text that a node must have inside it to pass a check:
// 'gold' for [contains(lower-case(a), 'gold')] and for [normalize-space() = 'gold'].
// One scan for that can then rule out most candidates.
func requireWords(p ir.Predicate, scope ir.Scope) ir.Predicate {
	check, ok := p.(*ir.Check)
	if !ok {
		return p
	}
	word, text := sought(check.X)
	for word != nil && word.In == nil {
		switch e := text.(type) {
		case *ir.ContextNode:
			word.In, word.Kinds = e, scope.Kinds
		case *ir.Column:
			word.In, word.Kinds = e, e.Steps[len(e.Steps)-1].Reaches()
		case *ir.Subject:
			text = check.Subject
		case *ir.Convert:
			if text = e.X; text.Type() != ir.NodeSet {
				return p
			}
		case *ir.Call:
			text = sourceOfWords(e, word)
		default:
			return p
		}
	}
	check.Word = word
	return p
}

// sought returns what a boolean looks for, and the string in which; or else nil.
func sought(e ir.Expr) (word *ir.Word, text ir.Expr) {
	switch e := e.(type) {
	case *ir.Compare:
		switch {
		case e.Op != syntax.Equal || e.Left.Type() != ir.String:
		case isPlainConstant(e.Right):
			return &ir.Word{Text: e.Right}, e.Left
		case isPlainConstant(e.Left):
			return &ir.Word{Text: e.Left}, e.Right
		}
	case *ir.Call:
		switch rule := functions.Named(e.Name).Words; {
		case rule != functions.FindsText && rule != functions.FindsPattern || !allPlainConstants(e.Args[1:]):
		case rule == functions.FindsText:
			return &ir.Word{Text: e.Args[1]}, e.Args[0]
		case len(e.Args) > 2:
			return &ir.Word{Text: e.Args[1], Flags: e.Args[2]}, e.Args[0]
		default:
			return &ir.Word{Text: e.Args[1], Flags: &ir.StringLiteral{}}, e.Args[0]
		}
	default:
	}
	return nil, nil
}

// sourceOfWords returns the argument from which every run without whitespace in the
// result of a call comes, and notes how it is changed on the way; or else nil.
func sourceOfWords(call *ir.Call, word *ir.Word) ir.Expr {
	unchanged := word.From == nil && !word.Lowered
	switch rule := functions.Named(call.Name).Words; {
	case rule == functions.KeepsWords:
		return call.Args[0]
	case rule == functions.LowersWords && unchanged:
		word.Lowered = true
		return call.Args[0]
	case rule == functions.TranslatesWords && unchanged && allPlainConstants(call.Args[1:]):
		word.From, word.To = call.Args[1], call.Args[2]
		return call.Args[0]
	case rule == functions.JoinsWords:
		return betweenSpaces(call.Args)
	}
	return nil
}

// betweenSpaces returns the one of some strings that is not written out as whitespace, or nil.
func betweenSpaces(list []ir.Expr) (only ir.Expr) {
	for _, e := range list {
		if literal, ok := e.(*ir.StringLiteral); ok && strings.Trim(literal.Value, " \t\r\n") == "" {
			continue
		}
		if only != nil {
			return nil
		}
		only = e
	}
	return only
}

// isPlainConstant reports whether e is constant, and simple enough to be compiled a second time.
func isPlainConstant(e ir.Expr) bool {
	if once, ok := e.(*ir.Once); ok {
		e = once.X
	}
	return ir.DepsOf(e)&^(ir.OnBindings|ir.OnLocals|ir.OnDocument) == 0 && !ir.IsGuarded(e)
}

func allPlainConstants(list []ir.Expr) bool {
	for _, e := range list {
		if !isPlainConstant(e) {
			return false
		}
	}
	return true
}
