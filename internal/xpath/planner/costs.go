package planner

// The unit of cost is one visit of a top-down run, some tens of nanoseconds.
const (
	// planningCost is an estimate. No range of nodes that a top-down run crosses
	// for less is worth one, nor is any walk along an axis longer.
	planningCost = 512
	// fewNodes is a set that is gone through in the time of a look-up.
	fewNodes = 64
	// climbCost is a jump to an ancestor, with the step back down.
	climbCost = 2
	// childCost is the search for the children of a node, in nodes whose parents are checked.
	childCost = 2
	// bottomUpCost is a seed and the ancestors at which it changes the state.
	bottomUpCost = 8
	// maxFilterCost is a predicate at one node; most stop after a few visits.
	maxFilterCost = 3
	// pathCost is matching a predicate on one path of the summary.
	pathCost = 2

	// labelsPerVisit is the nodes that a scan for their label finds in the time of a visit.
	labelsPerVisit = 8
	// maskBitsPerVisit is the nodes of a path whose masks a run on the summary goes through in the time of a visit.
	maskBitsPerVisit = 1024
	// nodesLoadedPerVisit is the nodes whose tree and labels are read from a database in the time of a visit.
	nodesLoadedPerVisit = 32
	// bytesPerEntry is the usual size of an entry of the look-up by value.
	bytesPerEntry = 2
	// bucketByteCost is a byte of the look-up, in nodes whose values are read in batches.
	bucketByteCost = 2

	// summaryShare is the least part of a forest that one document must be, to run on the summary.
	summaryShare = 8
	// earlyStop is how much sooner a top-down run ends if it may stop at a match.
	earlyStop = 4
	// firstMatchShare is the part of a whole top-down run that a search for the
	// first node may take before lists are joined instead, some ten times faster.
	firstMatchShare = 32
	// rareShare is the part of the nodes of the steps before it that a step has, at most, to be called rare.
	rareShare = 16
	// seedShare is the part of a set that must be left, at most, for seeds to be worth finding first.
	seedShare = 4
	// childrenPerSeek is the nodes of a list that are read in the time of a seek in it.
	childrenPerSeek = 12
	// maxSiblingPaths bounds the joins of a sibling step on the summary, which
	// pairs every path of a set with each of its sibling paths.
	maxSiblingPaths = 8
)
