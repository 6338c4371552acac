package automata

import (
	"math"

	"github.com/xpathlite/xpathlite/internal/index"
)

// The top-down run of an ASTA (section 4 of the paper).
//
// It goes through the document once, in order, and takes at most one transition
// at a node, so it costs O(|D|·|Q|), and O(|D|) once the memo tables are warm.
// The paper's recursion is a stack of frames here, since it would go as deep as
// a node has siblings.
//
// The paper gathers results bottom-up in lists, which gives duplicates and the
// wrong order. Here a node is put out at once if no predicate above it is
// undecided. Otherwise the run records a trace of the main path, and replays it
// when the outermost such predicate is decided; see trace.go.

// Options switch off the two techniques whose effect the paper measures.
type Options struct{ Jump, Memoise bool }

// A Runner runs one ASTA, and keeps its memo tables from run to run.
type Runner struct {
	asta    *ASTA
	options Options
	env     *Env
	configs map[stateSet]*config
	empty   *config
	binding
	passing   []index.LabelSet // by state: the labels that pass its test
	sightings []sighting       // by state

	tree     index.Tree // of env.Doc, during a run
	stack    []frame
	trace    []record
	contexts []index.Node // those not reached yet
	context  int          // the first of them, or the size of the document
	out      []index.Node
	limit    int
}

type frameKind uint8

const (
	passage  frameKind = iota // a stretch of the tree in which only deep states are active
	children                  // the children of the frame's node
	siblings                  // the following siblings of the frame's node
)

// A frame is a forest that is being searched.
type frame struct {
	config   *config
	verdict  *verdict // so far, at the frame's node
	accepted stateSet
	next     int // the first node not passed yet
	end      int
	depth    int   // of the forest's roots; -1 in a passage
	source   int32 // the part of the trace that tells which active states are live, or certain
	record   int32 // of the frame's node, or -1
	kind     frameKind
}

// NewRunner returns a runner with empty memo tables.
func NewRunner(a *ASTA, options Options, env *Env) *Runner {
	r := &Runner{asta: a, options: options, env: env, configs: map[stateSet]*config{}}
	r.passing, r.sightings = make([]index.LabelSet, len(a.states)), make([]sighting, len(a.states))
	r.empty = r.config(0)
	return r
}

func (r *Runner) rebind() {
	d := r.env.Doc
	for q := range r.passing {
		r.passing[q] = index.LabelSet{Mask: uint64(single(q))}
	}
	r.bind(r.asta, r.env, func(q int, l index.Label) { d.Include(&r.passing[q], l) })
	for q := range r.asta.probed.all() {
		r.passing[q].Classes = r.classes
	}
	r.epoch = r.env.Epoch
}

// Run appends the nodes that the automaton selects from any of the contexts,
// which are sorted and are not namespace nodes. It may stop once it has
// appended limit nodes. It gives up, and returns false, rather than visit more
// than budget nodes.
func (r *Runner) Run(dst, contexts []index.Node, limit, budget int) ([]index.Node, bool) {
	r.tree = r.asta.TreeFor(r.env.Doc, contexts...)
	if r.epoch != r.env.Epoch {
		r.rebind()
	}
	r.out, r.limit, r.contexts, r.trace = dst, len(dst)+min(limit, math.MaxInt-len(dst)), contexts, r.trace[:0]
	r.nextContext()
	if r.asta.probed != 0 {
		clear(r.sightings)
	}
	r.stack = append(r.stack[:0], frame{config: r.empty, end: r.tree.Len(), depth: -1, source: certain, record: -1})
	for len(r.stack) > 0 && len(r.out) < r.limit && budget > 0 {
		f := &r.stack[len(r.stack)-1]
		if n, depth := r.relevant(f); n >= 0 {
			budget--
			r.visit(f, n, depth)
		} else if depth != descended {
			r.finish()
		}
	}
	dst, done := r.out, len(r.stack) == 0 || len(r.out) >= r.limit
	r.tree, r.out, r.contexts = index.Tree{}, nil, nil
	if cap(r.stack)+cap(r.trace) > keptScratch {
		r.stack, r.trace = nil, nil
	}
	return dst, done
}

// keptScratch is the most frames and records that an idle runner holds on to.
const keptScratch = 1 << 12

func (r *Runner) nextContext() {
	r.context = r.env.Doc.Len()
	if len(r.contexts) > 0 {
		r.context, r.contexts = r.contexts[0].Pre(), r.contexts[1:]
	}
}

// descended is the depth with which relevant says that it has pushed a frame.
const descended = -2

// relevant returns the next node of f to take a transition at, and its depth
// or -1. It returns no node, -1, if there is none left.
func (r *Runner) relevant(f *frame) (n, depth int) {
	d, c := r.tree, f.config
	stop := min(f.end, r.context)
	shallow := c.states &^ r.asta.deep
	switch {
	case c.states == 0:
		n, depth = stop, -1
	case !r.options.Jump:
		n, depth = f.next, f.depth
	case c.flood && stop == f.end && f.source == certain && r.limit == math.MaxInt:
		before := len(r.out)
		r.out = d.AppendLabelled(r.out, r.essential(c), f.next, f.end)
		r.env.Visit(len(r.out) - before)
		return -1, -1
	case shallow == 0:
		n, depth = d.Next(r.essential(c), f.next, stop), -1
	case shallow == c.states && stop == f.end:
		n, depth = d.NextSibling(r.essential(c), f.next, f.depth, f.end), f.depth
	default:
		n = d.Next(r.essential(c), f.next, stop)
		if n < f.end {
			depth = d.Depth(n)
			if depth != f.depth {
				r.enterPassage(f, n, depth)
				return -1, descended
			}
		}
	}
	if n >= f.end {
		return -1, -1
	}
	return n, depth
}

// enterPassage goes on from n, which lies inside one of the roots of f, without
// the states that look only at those roots.
func (r *Runner) enterPassage(f *frame, n, depth int) {
	c := f.config
	if c.deepOnly == nil {
		c.deepOnly = r.config(c.states & r.asta.deep)
	}
	f.next = r.tree.AncestorEnd(n, depth, f.depth)
	r.env.Work(1)
	r.stack = append(r.stack, frame{config: c.deepOnly, next: n, end: f.next, depth: -1, source: f.source, record: -1})
}

// visit takes the transition at node n of f.
func (r *Runner) visit(f *frame, n, depth int) {
	d, c := r.tree, f.config
	r.env.Visit(1)
	if n == r.context {
		if c.started == nil {
			c.started = r.config(c.states | start)
		}
		c = c.started
		r.nextContext()
	}
	at := position{node: n, depth: depth}
	v := r.transition(c, &at)

	record, source := int32(-1), f.source
	if v.pending || v.onPath && source != certain {
		record = r.addRecord(n, source, v)
		source = below(record)
	} else if v.selects {
		r.out = append(r.out, index.NodeAt(n))
	}
	if depth < 0 && v.left == f.config && !v.undecided && v.accepts|v.right == 0 && (record < 0 || !v.descends) {
		f.next = n + 1 // nothing changes, so the search goes straight on into the node
		return
	}
	at.locate(d)
	depth, f.next = at.depth, at.end
	if f.next > n+1 && (v.left != r.empty || r.context < f.next) {
		r.stack = append(r.stack, frame{
			kind: children, config: v.left, verdict: v, next: n + 1, end: f.next, depth: depth + 1, source: source, record: record,
		})
	} else if v.undecided || v.accepts|v.right != 0 || record >= 0 {
		r.leave(f, v, n, depth, record)
	}
}

// finish pops a frame whose search is over, and tells the one below.
func (r *Runner) finish() {
	done := &r.stack[len(r.stack)-1]
	r.stack = r.stack[:len(r.stack)-1]
	if len(r.stack) == 0 {
		return
	}
	f := &r.stack[len(r.stack)-1]
	switch v := done.verdict; done.kind {
	case passage:
		r.accept(f, done.accepted)
	case children:
		if v.undecided || v.accepts|v.right != 0 || done.record >= 0 {
			r.leave(f, v, -1, done.depth-1, done.record)
		}
	case siblings:
		if v.undecided {
			v = r.learn(v, done.accepted&v.right)
		}
		r.settle(f, v, done.record)
		r.accept(f, v.accepts|done.accepted)
	}
}

// leave goes on after the children of a node of f, whose subtree ends at f.next.
// n is that node, or -1 if it has children.
func (r *Runner) leave(f *frame, v *verdict, n, depth int, record int32) {
	if v.undecided {
		v = r.close(v)
	}
	if v.right == 0 || !v.undecided && record < 0 && v.right&^f.config.states == 0 {
		r.settle(f, v, record)
		r.accept(f, v.accepts)
		return
	}
	next, source := f.next, f.source
	if record >= 0 {
		source = beside(record)
	}
	d := r.tree
	if depth == f.depth || depth == 0 {
		f.next = f.end
	} else if n >= 0 {
		f.next = d.AncestorEnd(n, depth, depth-1)
	} else {
		f.next = d.AncestorEnd(next-1, d.Depth(next-1), depth-1)
	}
	c := r.config(f.config.states&^v.accepts | v.right)
	r.stack = append(r.stack, frame{
		kind: siblings, config: c, verdict: v, next: next, end: f.next, depth: depth, source: source, record: record,
	})
}

// accept tells f that some states have found a witness.
func (r *Runner) accept(f *frame, states stateSet) {
	states &= f.config.states
	if states == 0 {
		return
	}
	f.accepted |= states
	if f.kind != children {
		f.config = r.config(f.config.states &^ states)
		return
	}
	f.verdict = r.learn(f.verdict, states)
	f.config = f.verdict.left
	if f.record == 0 && !f.verdict.pending {
		r.trace[0].holds = f.verdict.holds
		r.replay()
		f.source, f.record = certain, -1
	}
}
