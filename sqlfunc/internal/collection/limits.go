package collection

// Limits decide how documents are grouped. They are no part of the format, and
// only tests change them.
var Limits = struct {
	// A full segment has this weight or this many documents. It is large enough
	// for its symbol table and summary to pay, and small enough to be read for
	// one look-up and rewritten for some deletions.
	SegmentWeight, SegmentDocuments int64
	// A tail with so many rows or bytes becomes a segment at the commit. Until
	// then it may grow as large as a full segment, as may the pending rows.
	TailRows, TailBytes int64
	// An index of AloneBytes is a segment of its own from the start, and is never merged.
	AloneBytes int
	// OpenBytes bounds the segments that a scan keeps open for the sake of an
	// order that was not asked for, and those that one step of 'optimize' holds.
	OpenBytes int
}{
	SegmentWeight: 4 << 20, SegmentDocuments: 8192,
	TailRows: 32, TailBytes: 512 << 10,
	AloneBytes: 1 << 20,
	OpenBytes:  64 << 20,
}
