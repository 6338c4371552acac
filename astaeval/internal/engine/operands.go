package engine

// A check such as count(bidder) > 5 runs a node at a time, but when its
// candidates are the nodes of one path, the paths in it need not. None of those
// candidates contains another, so a downward path can be followed from all of
// them at once, on the summary; the share of each is the stretch of the result
// between it and the next.

// An operand is a downward path in a check.
type operand struct {
	steps []*step
	slot  int
}

// A column is an operand's nodes for all the candidates, less those already passed.
type column struct {
	fetched           bool
	nodes, candidates []node
}

// minColumn is the fewest candidates for which the joins cost less than walking from each.
const minColumn = 16

// operand registers a path of the current check, and returns a run that takes
// its result from the column if there is one.
func (c *compiler) operand(steps []*step, walk func(*machine, focus, demand) result) func(*machine, focus, demand) result {
	o := &operand{steps, c.newSlot()}
	c.check.operands = append(c.check.operands, o)
	return func(m *machine, f focus, want demand) result {
		col := slotOf[column](m, o.slot)
		if !col.fetched {
			return walk(m, f, want)
		}
		col.candidates = col.candidates[seek(col.candidates, f.node+1, 0):]
		own := col.nodes[seek(col.nodes, f.node, 0):]
		if col.nodes = nil; len(col.candidates) > 0 {
			count := seek(own, col.candidates[0], 0)
			own, col.nodes = own[:count], own[count:]
		}
		return resultOf(own)
	}
}

// maxColumns bounds the memory that the operands of one check hold.
const maxColumns = 16

// fetchOperands fills the columns of a check for the candidates of one part.
func (m *machine) fetchOperands(ck *check, set []part, candidates []node) {
	if len(candidates) < minColumn {
		return
	}
	for _, o := range ck.operands[:min(len(ck.operands), maxColumns)] {
		if o.steps[0].onPaths {
			r, taken := m.runSummary(set, o.steps, everything)
			*slotOf[column](m, o.slot) = column{true, m.follow(o.steps[taken:], r.nodes, everything).nodes, candidates}
		}
	}
}

func (m *machine) dropOperands(ck *check) {
	for _, o := range ck.operands {
		*slotOf[column](m, o.slot) = column{}
	}
}
