package build

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/index"
)

// A Splice is a builder that also takes runs of nodes from another index, as an edit of that does.
type Splice struct {
	*Builder
	copier copier
}

// NewSplice starts an index of at most maxSize bytes.
func NewSplice(ctx context.Context, from *index.Doc, maxSize int) *Splice {
	s := &Splice{Builder: New(ctx, maxSize)}
	s.copier = copier{to: s.Builder, whole: true}
	s.copier.start(from)
	return s
}

// Copy adds the sibling subtrees or attributes that make up from..to-1.
func (s *Splice) Copy(from, to int) {
	if from < to {
		s.copier.copy(from, to)
	}
}

// LabelOf returns the label for a node like n, which is no text node and must be the next.
func (s *Splice) LabelOf(n int) index.Label { return s.copier.label(s.copier.from.Label(n)) }
