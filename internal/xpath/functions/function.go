package functions

import (
	"strings"

	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/items"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Function is a row of the table. It has either a body or an expansion.
type Function struct {
	// result is the type, unless there is a static to work it out from the arguments.
	result ir.Type
	static func(args []ir.Static) ir.Static
	params params
	// forItems is the row that takes over if the first argument is a sequence or, if the parameter is nodes, anything else.
	forItems string
	// body returns the closure of one call.
	body func(call) frame.Expr
	// expand returns what a call means in the intermediate form, where rewrites can see through it.
	expand func(args []ir.Expr) ir.Expr
	// reads is what the body reads of the focus or the document, besides its arguments.
	reads ir.Deps
	// validate refuses bad literal arguments, whether or not the call would be reached.
	validate func(query string, call *syntax.Call) error
	// fails reports whether some values of the arguments are an error, other than a bad pattern.
	fails func(args []ir.Static) bool

	// Integer says that SQL gives the result as an INTEGER, if the call is the whole query.
	Integer bool
	// Batch decides f(node, constant) for many nodes at once.
	Batch values.TextTest
	// SharesSearch says that calls on nested elements cost less in document order.
	SharesSearch bool
	// OfName says that the result is part of the name of the argument's first node, and Counts that it is the number of its nodes.
	OfName, Counts bool
	// Words is what the function does with the words of its first argument.
	Words WordRule
}

// A WordRule tells a rewrite what text a string must have, given what a function of it has.
type WordRule uint8

// The rules. A word is a run of characters without whitespace.
const (
	FindsText       WordRule = iota + 1 // true only if the first argument has the second
	FindsPattern                        // true only if it has a match of the second
	KeepsWords                          // each word of the result is part of one of the first argument
	LowersWords                         // the same, in lower case
	TranslatesWords                     // the same, as translate() changes it
	JoinsWords                          // the result is the arguments, one after another
)

func alwaysMay([]ir.Static) bool { return true }

// A param says what a function does with one argument before its body sees it.
type param struct {
	to         ir.Type // the type that the argument is converted to
	keepsNodes bool
	keepsEmpty bool
	takesFirst bool
	isOptional bool
	isContext  bool
	isRepeated bool
}

type params []param

var (
	text     = param{to: ir.String}
	number   = param{to: ir.Number}
	boolean  = param{to: ir.Boolean}
	nodes    = param{to: ir.NodeSet} // an atomic value is an error
	node     = param{to: ir.NodeSet, takesFirst: true}
	anything = param{to: ir.Sequence} // stays as it is
)

// orNodes leaves a node-set as it is.
func (p param) orNodes() param { p.keepsNodes = true; return p }

// orEmpty leaves a sequence as it is, if that may be empty.
func (p param) orEmpty() param { p.keepsEmpty = true; return p }

// optional lets the last argument be left out. The body then gets one fewer.
func (p param) optional() param { p.isOptional = true; return p }

// orContext puts the context node in place of an argument that is left out.
func (p param) orContext() param { p.isOptional, p.isContext = true, true; return p }

// repeated lets the last argument come any number of times, and at least once.
func (p param) repeated() param { p.isRepeated = true; return p }

// Library is the table as the parser takes it.
var Library syntax.Library

func newLibrary() syntax.Library {
	library := make(syntax.Library, len(table))
	for name, fn := range table {
		if strings.HasPrefix(name, internal) {
			continue
		}
		s := syntax.Signature{MaxArgs: len(fn.params)}
		for _, p := range fn.params {
			if !p.isOptional {
				s.MinArgs++
			}
			if p.isRepeated {
				s.MaxArgs = syntax.Unbounded
			}
		}
		library[name] = s
	}
	return library
}

// Named returns a function that the parser has found in the Library, or an operator.
func Named(name string) *Function { return table[name] }

// Validate refuses a call of the query whose literal arguments can never work.
func (fn *Function) Validate(query string, call *syntax.Call) error {
	if fn.validate == nil {
		return nil
	}
	return fn.validate(query, call)
}

// TakesContext reports whether the context item stands for the argument after those that are given.
func (fn *Function) TakesContext(given int) bool {
	return given < len(fn.params) && fn.params[given].isContext
}

// A Converter returns argument i of a call as a value of another type.
type Converter func(i int, arg ir.Expr, to ir.Type) ir.Expr

// Lower returns the intermediate form of a call of the row with a name, given that of all its arguments.
func Lower(name string, source *syntax.Call, args []ir.Expr, convert Converter) ir.Expr {
	fn := table[name]
	if fn.forItems != "" && (args[0].Type() == ir.Sequence || fn.params[0] == nodes && (args[0].Type() != ir.NodeSet || len(args) > 1)) {
		name, fn = fn.forItems, table[fn.forItems]
	}
	for i, arg := range args {
		switch p := fn.params[min(i, len(fn.params)-1)]; {
		case p.to == ir.Sequence, p.to == arg.Type(), p.keepsNodes && arg.Type() == ir.NodeSet:
		case p.keepsEmpty && arg.Type() == ir.Sequence && ir.StaticOf(arg).Optional:
		case p.takesFirst && ir.StaticOf(arg).Many:
			args[i] = convert(i, NewCall("head", source, arg), p.to)
		default:
			args[i] = convert(i, arg, p.to)
		}
	}
	if fn.expand != nil {
		return fn.expand(args)
	}
	return NewCall(name, source, args...)
}

// NewCall returns a call of a row that has a body, with arguments that need no
// conversion. source has its place in the query, and its name for an error message.
func NewCall(name string, source *syntax.Call, args ...ir.Expr) *ir.Call {
	fn := table[name]
	e := &ir.Call{Name: name, Result: ir.Plain(fn.result), Args: args, Reads: fn.reads, Source: source}
	if fn.static != nil || fn.fails != nil {
		statics := make([]ir.Static, len(args))
		for i, arg := range args {
			statics[i] = ir.StaticOf(arg)
		}
		if fn.static != nil {
			e.Result = fn.static(statics)
		}
		e.IsGuarded = fn.fails != nil && fn.fails(statics)
	}
	if fn.validate != nil {
		_, allLiteral := literalArgs(source)
		e.CanFail = !allLiteral
		// A pattern that is taken from the node is not guarded, so that a search for a first match can stop early.
		e.IsGuarded = ir.Innermost(args[1:]...) != nil
	}
	e.CanFail = e.CanFail || e.IsGuarded
	return e
}

// Compile returns the closure of a call, given those of its arguments.
func (fn *Function) Compile(layout *frame.Layout, e *ir.Call, args []frame.Expr) frame.Expr {
	return fn.body(call{args, e, layout})
}

// A call is what a body makes its closure from.
type call struct {
	// args each have the function of their parameter's type, unless that left them as they were.
	args []frame.Expr
	expr *ir.Call
	// layout gives slots, for what the closure must remember.
	layout *frame.Layout
}

// textOrEmpty returns an optional argument, which is the empty string if it is left out.
func (c call) textOrEmpty(i int) frame.TextFunc {
	if i < len(c.args) {
		return c.args[i].Text
	}
	return func(*frame.Frame, frame.Focus) []byte { return nil }
}

// items returns an argument of any type as a sequence.
func (c call) items(i int) frame.ItemsFunc { return items.Of(c.args[i]) }

// failf abandons the evaluation with an error at the place of the call.
func (c call) failf(format string, args ...any) {
	c.layout.Failf(c.expr.Source.Offset(), format, args...)
}
