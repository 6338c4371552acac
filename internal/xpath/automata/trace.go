package automata

import "github.com/xpathlite/xpathlite/internal/index"

// While a predicate of the main path is undecided, the states entered under it
// are active but perhaps not live. The trace has a record for each node at
// which such a state makes progress. Records are in document order, and each
// names an earlier one that its states came from, so one forward pass over the
// decided trace finds the selected nodes in order and without duplicates.

type record struct {
	node   int32
	source int32
	// Before the replay: the states that were active, and those that hold.
	// During it: the states that are live below the node, and beside it.
	active, holds stateSet
}

// certain is the source of a frame whose active states are all live.
const certain = -1

func below(record int32) int32  { return 2 * record }
func beside(record int32) int32 { return 2*record + 1 }

func (r *Runner) addRecord(n int, source int32, v *verdict) int32 {
	r.trace = append(r.trace, record{int32(n), source, v.facts.active, v.holds})
	return int32(len(r.trace) - 1)
}

// settle enters the final verdict at a node of f in the node's record, if it has one.
func (r *Runner) settle(f *frame, v *verdict, record int32) {
	if record >= 0 {
		r.trace[record].holds = v.holds
		if f.source == certain {
			r.replay()
		}
	}
}

// replay puts out the nodes that the trace selects, and empties it.
func (r *Runner) replay() {
	a := r.asta
	for i := range r.trace {
		rec := &r.trace[i]
		live := rec.active
		if rec.source != certain {
			if from := &r.trace[rec.source>>1]; rec.source&1 == 0 {
				live &= from.active | start
			} else {
				live &= from.holds | start
			}
		}
		progress, next := a.advance(live, rec.holds)
		if progress&a.selecting != 0 {
			r.out = append(r.out, index.NodeAt(int(rec.node)))
		}
		rec.active, rec.holds = live&a.deep|next.down, live|next.right
	}
	r.trace = r.trace[:0]
}
