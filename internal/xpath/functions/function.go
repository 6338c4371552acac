package functions

import (
	"github.com/xpathlite/xpathlite/internal/xpath/frame"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/internal/xpath/values"
)

// A Function is a row of the table. It has either a body or an expansion.
type Function struct {
	result ir.Type
	params params
	// body returns the closure of one call.
	body func(call) frame.Expr
	// expand returns what a call means in the intermediate form, where rewrites can see through it.
	expand func(args []ir.Expr) ir.Expr
	// reads is what the body reads of the focus or the document, besides its arguments.
	reads ir.Deps
	// validate refuses bad literal arguments, whether or not the call would be reached.
	validate func(query string, call *syntax.Call) error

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

// HasContent is the function that tells whether a string has more than whitespace. Only a rewrite can call it.
const HasContent = "has content"

// A param says what a function does with one argument before its body sees it.
type param struct {
	to         ir.Type // the type that the argument is converted to
	keepsNodes bool
	isOptional bool
	isContext  bool
	isRepeated bool
}

type params []param

var (
	text    = param{to: ir.String}
	number  = param{to: ir.Number}
	boolean = param{to: ir.Boolean}
	nodes   = param{to: ir.NodeSet} // nothing converts to this, so any other argument is an error
)

// orNodes leaves a node-set as it is.
func (p param) orNodes() param { p.keepsNodes = true; return p }

// optional lets the last argument be left out. The body then gets one fewer.
func (p param) optional() param { p.isOptional = true; return p }

// orContext puts the context node in place of an argument that is left out.
func (p param) orContext() param { p.isOptional, p.isContext = true, true; return p }

// repeated lets the last argument come any number of times, and at least once.
func (p param) repeated() param { p.isRepeated = true; return p }

// Library is the table as the parser takes it.
var Library = func() syntax.Library {
	library := make(syntax.Library, len(table))
	for name, fn := range table {
		if name == HasContent {
			continue
		}
		s := syntax.Signature{Result: fn.result, MaxArgs: len(fn.params)}
		for _, p := range fn.params {
			if !p.isOptional {
				s.MinArgs++
			}
			if p.isRepeated {
				s.MaxArgs = syntax.Unbounded
			}
			s.NeedsNodes = s.NeedsNodes || p.to == ir.NodeSet
		}
		library[name] = s
	}
	return library
}()

// Named returns a function that the parser has found in the Library.
func Named(name string) *Function { return table[name] }

// Validate refuses a call of the query whose literal arguments can never work.
func (fn *Function) Validate(query string, call *syntax.Call) error {
	if fn.validate == nil {
		return nil
	}
	return fn.validate(query, call)
}

// Lower returns the intermediate form of a call, given that of its arguments.
func (fn *Function) Lower(source *syntax.Call, args []ir.Expr) ir.Expr {
	if len(args) < len(fn.params) && fn.params[len(args)].isContext {
		args = append(args, &ir.ContextNode{})
	}
	for i, arg := range args {
		if p := fn.params[min(i, len(fn.params)-1)]; !p.keepsNodes || arg.Type() != ir.NodeSet {
			args[i] = ir.Converted(arg, p.to)
		}
	}
	if fn.expand != nil {
		return fn.expand(args)
	}
	_, allLiteral := literalArgs(source)
	return &ir.Call{Name: source.Name, Result: fn.result, Args: args, Reads: fn.reads, CanFail: fn.validate != nil && !allLiteral, Source: source}
}

// Compile returns the closure of a call, given those of its arguments.
func (fn *Function) Compile(layout *frame.Layout, e *ir.Call, args []frame.Expr) frame.Expr {
	return fn.body(call{args, e, layout})
}

// A call is what a body makes its closure from.
type call struct {
	// args each have the function of their parameter's type, or Nodes if it is orNodes.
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
