package automata

import (
	"encoding/binary"
	"slices"
)

// Deterministic selecting tree automata and their minimisation (section 2 and
// appendix A of the paper). Letters and states are small numbers.

// A topDownSTA gives a node's first child and next sibling their states from
// the node's own state and letter. It starts in state 0.
type topDownSTA struct {
	letters int
	rules   []topDownRule // by state, then letter
	bottom  []bool        // by state: whether a missing child or sibling may be in it
}

type topDownRule struct {
	left, right int32
	selects     bool
}

func (t *topDownSTA) size() int { return len(t.bottom) }

func (t *topDownSTA) row(q int32) []topDownRule { return t.rules[int(q)*t.letters:][:t.letters] }

// A stateKind tells whether a state can still change anything.
type stateKind uint8

const (
	changing  stateKind = iota
	universal           // it never changes or selects, and accepts
	sink                // it never changes, and rejects
)

func (t *topDownSTA) kind(q int32) stateKind {
	for _, rule := range t.row(q) {
		if rule.left != q || rule.right != q || rule.selects && t.bottom[q] {
			return changing
		}
	}
	if t.bottom[q] {
		return universal
	}
	return sink
}

// minimise returns the equivalent automaton with the fewest states. Every state
// of t must be reachable.
func (t *topDownSTA) minimise() *topDownSTA {
	t = t.withOneSink()
	blocks, count := refine(t.size(), func(key []byte, q int32, block []int32) []byte {
		key = appendFlag(key, t.bottom[q])
		for _, rule := range t.row(q) {
			key = appendBlocks(appendFlag(key, rule.selects), block[rule.left], block[rule.right])
		}
		return key
	})
	m := &topDownSTA{t.letters, make([]topDownRule, count*t.letters), make([]bool, count)}
	for q, b := range blocks {
		m.bottom[b] = t.bottom[q]
		for l, rule := range t.row(int32(q)) {
			m.row(b)[l] = topDownRule{blocks[rule.left], blocks[rule.right], rule.selects}
		}
	}
	return m
}

// withOneSink sends every rule that no accepting run can use to a single sink,
// and drops the states that are then out of reach. Without this, two states
// that differ only in how they fail would be told apart.
func (t *topDownSTA) withOneSink() *topDownSTA {
	accepts := slices.Clone(t.bottom)
	usable := func(rule topDownRule) bool { return accepts[rule.left] && accepts[rule.right] }
	for changed := true; changed; {
		changed = false
		for q := range accepts {
			if !accepts[q] && slices.ContainsFunc(t.row(int32(q)), usable) {
				accepts[q], changed = true, true
			}
		}
	}
	const dead = -1
	var states numbering[int32]
	states.number(0)
	trimmed := &topDownSTA{letters: t.letters}
	for i := 0; i < len(states.keys); i++ {
		q := states.keys[i]
		trimmed.bottom = append(trimmed.bottom, q != dead && t.bottom[q])
		for l := range t.letters {
			rule := topDownRule{left: dead, right: dead}
			if q != dead && usable(t.row(q)[l]) {
				rule = t.row(q)[l]
			}
			trimmed.rules = append(trimmed.rules, topDownRule{states.number(rule.left), states.number(rule.right), rule.selects})
		}
	}
	return trimmed
}

// A bottomUpSTA gives a node its state from its letter and the states of its
// first child and next sibling. Where one is missing, it is in state 0.
type bottomUpSTA struct {
	letters int
	rules   []int32  // by left state, then right state, then letter
	selects []uint64 // by state: the letters at which a node in it is selected
	top     []bool   // by state: whether the root may be in it
}

func (t *bottomUpSTA) size() int { return len(t.top) }

func (t *bottomUpSTA) row(left, right int32) []int32 {
	return t.rules[(int(left)*t.size()+int(right))*t.letters:][:t.letters]
}

func (t *bottomUpSTA) kind(q int32) stateKind {
	for other := range int32(t.size()) {
		for l := range t.letters {
			if t.row(q, other)[l] != q || t.row(other, q)[l] != q {
				return changing
			}
		}
	}
	switch {
	case !t.top[q]:
		return sink
	case t.selects[q] == 0:
		return universal
	}
	return changing
}

// minimise returns the automaton with the fewest states that accepts the same
// trees and has its selecting configurations at the same nodes. Every state of
// t must be reachable.
func (t *bottomUpSTA) minimise() *bottomUpSTA {
	blocks, count := refine(t.size(), func(key []byte, q int32, block []int32) []byte {
		key = binary.LittleEndian.AppendUint64(appendFlag(key, t.top[q]), t.selects[q])
		for other := range int32(t.size()) {
			for l := range t.letters {
				key = appendBlocks(key, block[t.row(q, other)[l]], block[t.row(other, q)[l]])
			}
		}
		return key
	})
	m := &bottomUpSTA{t.letters, make([]int32, count*count*t.letters), make([]uint64, count), make([]bool, count)}
	for left, b := range blocks {
		m.top[b], m.selects[b] = t.top[left], t.selects[left]
		for right, c := range blocks {
			for l, q := range t.row(int32(left), int32(right)) {
				m.row(b, c)[l] = blocks[q]
			}
		}
	}
	return m
}

// refine splits the states into the coarsest blocks whose members all have the
// same description, which refers to other states by their block. State 0 is in
// block 0. Unlike the paper's, the description has the whole set of selected
// letters, not only whether there are any.
func refine(states int, describe func(key []byte, q int32, block []int32) []byte) (blocks []int32, count int) {
	blocks, count = make([]int32, states), 1
	var key []byte
	for {
		var described numbering[string]
		finer := make([]int32, states)
		for q := range finer {
			key = describe(key[:0], int32(q), blocks)
			finer[q] = described.number(string(key))
		}
		if len(described.keys) == count {
			return blocks, count
		}
		blocks, count = finer, len(described.keys)
	}
}

func appendFlag(key []byte, flag bool) []byte {
	if flag {
		return append(key, 1)
	}
	return append(key, 0)
}

func appendBlocks(key []byte, a, b int32) []byte {
	return binary.LittleEndian.AppendUint32(key, uint32(a)<<16|uint32(b))
}

// A numbering counts distinct keys in order of first appearance.
type numbering[K comparable] struct {
	keys    []K
	numbers map[K]int32
}

func (n *numbering[K]) number(key K) int32 {
	i, ok := n.numbers[key]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[K]int32{}
		}
		i = int32(len(n.keys))
		n.numbers[key], n.keys = i, append(n.keys, key)
	}
	return i
}
