package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

const released = `package p
const Limit = 4
type Node = node
type node int
func (node) Depth() int
type Reader interface{ Read() }
type Stats struct{ Hits int }
func Open(path string, flags ...int) (Node, error)
`

func factsOf(t *testing.T, source string, promised []string) []string {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{IgnoreFuncBodies: true}).Check(module+"p", files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return list([]*types.Package{p}, promised)
}

func TestOnlyBreaksLoseAFact(t *testing.T) {
	promised := factsOf(t, released, nil)
	for _, c := range []struct {
		old, new string
		breaks   bool
	}{
		{"path", "name", false}, {"node", "place", false}, {"Hits int", "Hits, Misses int", false},
		{"type Node =", "type Alias = node\ntype Node =", false},
		{"Open", "open", true}, {"...int", "[]int", true}, {"= 4", "= 5", true}, {"node int", "node int32", true},
		{"(node) Depth", "(*node) Depth", true}, {"Read()", "Read(); Close()", true},
		{"Hits int", "Hits int64", true}, {"Hits int", "Hits int; all []int", true},
	} {
		facts := factsOf(t, strings.ReplaceAll(released, c.old, c.new), promised)
		if broken := slices.ContainsFunc(promised, func(fact string) bool { return !slices.Contains(facts, fact) }); broken != c.breaks {
			t.Errorf("%q for %q: broken is %v", c.new, c.old, broken)
		}
	}
}
