package corpus

import (
	"io"
	"strconv"
)

// Recursive writes the syntax tree of a made-up program with that many functions.
// Statements and expressions nest in each other freely and dozens deep, so nearly
// every element has a path of its own and a path summary does not pay.
func Recursive(out io.Writer, functions int, seed uint64) error {
	p := program{newWriter(out, seed), functions}
	p.open("program")
	for i := range functions {
		p.open("function", "name", id("f", i))
		for range p.IntN(4) {
			p.leaf("param", p.word())
		}
		p.block(1 + p.some(200))
		p.close("function")
	}
	p.close("program")
	return p.finish()
}

// Each method of a program writes a construct with about size leaves.
type program struct {
	*writer
	functions int
}

// split hands out size in uneven parts, which makes the tree deep.
func (p program) split(size int, part func(size int)) {
	for size > 0 {
		n := 1 + p.IntN(size)
		if p.chance(0.5) {
			n = max(1, size-p.IntN(3))
		}
		part(n)
		size -= n
	}
}

func (p program) block(size int) {
	p.open("block")
	p.split(size, p.statement)
	p.close("block")
}

func (p program) statement(size int) {
	name := p.pick("assign", "assign", "return")
	if size > 3 && p.chance(0.85) {
		name = p.pick("if", "if", "while", "try")
	}
	p.open(name)
	switch name {
	case "if", "while":
		p.expression(2)
		p.block(size - 2)
	case "try":
		p.block(size - 1)
		p.open("catch")
		p.block(1)
		p.close("catch")
	case "assign":
		p.leaf("var", p.word())
		p.expression(size)
	default:
		p.expression(size)
	}
	p.close(name)
}

func (p program) expression(size int) {
	switch {
	case size == 1 && p.chance(0.6):
		p.leaf("var", p.word())
	case size == 1:
		p.leaf("number", strconv.Itoa(p.some(100)))
	case size > 3 && p.chance(0.3):
		p.open("lambda")
		p.block(size - 1)
		p.close("lambda")
	case p.chance(0.5):
		p.open("call", "name", id("f", p.IntN(p.functions)))
		p.split(size-1, p.expression)
		p.close("call")
	default:
		left := 1 + p.IntN(size-1)
		p.open("binary", "op", p.pick("add", "sub", "mul", "div", "eq", "lt", "and"))
		p.expression(left)
		p.expression(size - left)
		p.close("binary")
	}
}
