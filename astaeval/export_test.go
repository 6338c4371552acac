package astaeval

import (
	"context"

	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// CompileWith can switch off techniques and rewrites.
func CompileWith(xpath string, options engine.Options) (*Query, error) {
	program, err := engine.New(xpath, options)
	return &Query{program}, err
}

// Techniques returns those that the query uses on a document.
func (q *Query) Techniques(ctx context.Context, doc *xmlindex.Document) (technique.Set, error) {
	e, err := q.program.Explain(ctx, input(doc, nil))
	if err != nil {
		return 0, err
	}
	return e.Used, nil
}
