package plan

import (
	"fmt"
	"strings"

	"github.com/xpathlite/xpathlite/internal/xpath/explain"
	"github.com/xpathlite/xpathlite/internal/xpath/ir"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

// Format prints paths as XPath, joined by |. A long one is cut off.
func Format(paths ...[]*Step) string {
	var b strings.Builder
	for i, path := range paths {
		if i > 0 {
			b.WriteString(" | ")
		}
		for k := 0; k < len(path) && b.Len() <= explain.MaxText; k++ {
			path[k].format(&b, k == 0)
		}
	}
	return explain.Shortened(b.String())
}

func (s *Step) format(b *strings.Builder, first bool) {
	if first || s.Axis != syntax.Self || s.Test.Kinds != ir.AnyKind {
		if !first {
			b.WriteByte('/')
		}
		if s.Axis != syntax.Child {
			fmt.Fprintf(b, "%s::", s.Axis)
		}
		b.WriteString(s.Test.String())
	}
	if s.Filter != nil {
		fmt.Fprintf(b, "[%s]", s.Filter)
	}
	for _, p := range s.Positional {
		fmt.Fprintf(b, "[%s]", p.Source)
	}
}

// String prints the step, and who can run it besides the operations on plain sets.
func (s *Step) String() string {
	var runners []string
	if s.Forward {
		runners = append(runners, "automaton")
	}
	if s.OnSummary {
		runners = append(runners, "summary")
	}
	return Format([]*Step{s}) + " {" + strings.Join(runners, " ") + "}"
}

// String prints the predicate, without its brackets.
func (p *Predicate) String() string {
	operands := make([]string, len(p.Operands))
	for i, operand := range p.Operands {
		operands[i] = operand.String()
	}
	switch p.Op {
	case Checked:
		return p.Check.String()
	case Exists:
		return Format(p.Path)
	case Not:
		return "not(" + operands[0] + ")"
	case And:
		return explain.Shortened(strings.Join(operands, " and "))
	}
	return "(" + explain.Shortened(strings.Join(operands, " or ")) + ")"
}

// String prints the check.
func (c *Check) String() string { return explain.Shortened(ir.FormatPredicate(c.Source)) }
