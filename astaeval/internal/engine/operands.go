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

// A column is an operand's nodes for all the candidates.
type column struct {
	fetched           bool
	nodes, candidates []node
	// Where the last share that was asked for starts, and the next candidate.
	// Candidates are asked about nearly in order.
	from, next int
}

// share returns the nodes of one candidate.
func (col *column) share(candidate node) []node {
	if col.next > 0 && col.candidates[col.next-1] > candidate {
		col.from, col.next = rank(col.nodes, candidate), rank(col.candidates, candidate)
	}
	col.from, col.next = seek(col.nodes, candidate, col.from), seek(col.candidates, candidate+1, col.next)
	if col.next == len(col.candidates) {
		return col.nodes[col.from:]
	}
	return col.nodes[col.from:seek(col.nodes, col.candidates[col.next], col.from)]
}

// firsts fills out with the first node of each candidate, or the root where
// present has no bit for it.
func (col *column) firsts(out, candidates []node) (_ []node, present uint64) {
	for i, candidate := range candidates {
		if out[i] = 0; len(col.nodes) > 0 {
			if own := col.share(candidate); len(own) > 0 {
				out[i], present = own[0], present|1<<i
			}
		}
	}
	return out, present
}

// minColumn is the fewest candidates for which work on all of them at once pays.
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
		return resultOf(col.share(f.node))
	}
}

// maxColumns bounds the memory that the operands of one check hold.
const maxColumns = 16

// fetchOperands fills the columns of a check for the candidates of one part.
func (m *machine) fetchOperands(ck *check, set []part, candidates []node) {
	if len(candidates) < minColumn || ck.memoised {
		return
	}
	for _, o := range ck.operands[:min(len(ck.operands), maxColumns)] {
		r, taken := resultOf(candidates), 0
		if o.steps[0].onPaths {
			r, taken = m.runSummary(set, o.steps, everything)
		}
		*slotOf[column](m, o.slot) = column{fetched: true, nodes: m.follow(o.steps[taken:], r.nodes, everything).nodes, candidates: candidates}
	}
}

func (m *machine) dropOperands(ck *check) {
	for _, o := range ck.operands {
		*slotOf[column](m, o.slot) = column{}
	}
}
