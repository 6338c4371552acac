package parens

// One move is a long chain of steps that each wait for the last. Made for many nodes
// in a row, with no branch that depends on them, the chains overlap. So each of these
// first answers all the nodes that one window decides, and then searches for the rest.

// Batch is the most nodes that are moved together.
const Batch = 256

// Depths fills depths with those of as many nodes.
func (t *Tree) Depths(depths, nodes []int32) {
	nodes = nodes[:len(depths)]
	if !t.hasWindows() {
		for i, n := range nodes {
			depths[i] = int32(t.depthByWords(int(n)))
		}
		return
	}
	nearDepths(depths, nodes, t.words, t.depths)
	for i, depth := range depths {
		if depth < 0 {
			depths[i] = int32(t.depthByWords(int(nodes[i])))
		}
	}
}

// Ends fills ends with the first node after the subtree of each of as many nodes, which are at the given depths.
func (t *Tree) Ends(ends, nodes, depths []int32) {
	nodes, depths = nodes[:len(ends)], depths[:len(ends)]
	if !t.hasWindows() {
		for i, n := range nodes {
			ends[i] = int32(t.findCloseByWords(int(n), int(depths[i]), int(depths[i])))
		}
		return
	}
	nearEnds(ends, nodes, depths, t.words)
	var room [Batch]uint8
	for _, i := range unanswered(&room, ends) {
		ends[i] = int32(t.findFarClose(int(nodes[i]), int(depths[i]), int(depths[i])))
	}
}

// Parents fills parents with those of as many nodes, which are at the given depths. None is the root.
func (t *Tree) Parents(parents, nodes, depths []int32) {
	nodes, depths = nodes[:len(parents)], depths[:len(parents)]
	if !t.hasWindows() {
		for i, n := range nodes {
			parents[i] = int32(t.ancestorByWords(int(n), int(depths[i]), int(depths[i])-1))
		}
		return
	}
	nearParents(parents, nodes, depths, t.words)
	var room [Batch]uint8
	for _, i := range unanswered(&room, parents) {
		parents[i] = int32(t.farAncestor(int(nodes[i]), int(depths[i]), int(depths[i])-1))
	}
}

// unanswered returns the places of the negative answers.
func unanswered(room *[Batch]uint8, answers []int32) []uint8 {
	k := uint32(0)
	for i, answer := range answers[:len(answers):min(cap(answers), Batch)] {
		room[k%Batch] = uint8(i)
		k += uint32(answer) >> 31
	}
	return room[:k]
}
