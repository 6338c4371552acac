package peer

import (
	"bufio"
	"os"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"
	"github.com/cockroachdb/errors"
)

type antchfx struct {
	document *xmlquery.Node
	limit    time.Duration
}

// Xmlquery parses a file with antchfx/xmlquery. A call of Select stops after about limit.
func Xmlquery(path string, limit time.Duration) (Engine, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Wrap(err, "xmlquery")
	}
	defer file.Close()
	document, err := xmlquery.Parse(bufio.NewReader(file))
	if err != nil {
		return nil, errors.Wrapf(err, "xmlquery: %s", path)
	}
	return &antchfx{document, limit}, nil
}

func (a *antchfx) Select(query string, n int) (count int, took time.Duration, err error) {
	compiled, err := xpath.Compile(query)
	if err != nil {
		return 0, 0, errors.Wrapf(err, "xmlquery: %s", query)
	}
	var stop atomic.Bool
	defer time.AfterFunc(a.limit, func() { stop.Store(true) }).Stop()
	defer func() {
		if cause := recover(); cause != nil && stop.Load() {
			err = ErrTimeLimit
		} else if cause != nil {
			err = errors.Newf("xmlquery: %s: %v", query, cause)
		}
	}()

	start := time.Now()
	for range n {
		var nodes []*xmlquery.Node
		for found := compiled.Select(&stoppable{*xmlquery.CreateXPathNavigator(a.document), &stop}); found.MoveNext(); {
			nodes = append(nodes, found.Current().(*stoppable).Current())
		}
		count = len(nodes)
	}
	return count, time.Since(start), nil
}

// Close collects the tree at once, so that it weighs on no later timing.
func (a *antchfx) Close() {
	a.document = nil
	runtime.GC()
}

// A stoppable is xmlquery's navigator, which has no way to cancel, with a check in Copy.
// Every step copies its context node, and this copy takes one allocation as the original does.
type stoppable struct {
	xmlquery.NodeNavigator
	stop *atomic.Bool
}

func (s *stoppable) Copy() xpath.NodeNavigator {
	if s.stop.Load() {
		panic(ErrTimeLimit)
	}
	clone := *s
	return &clone
}

func (s *stoppable) MoveTo(other xpath.NodeNavigator) bool {
	return s.NodeNavigator.MoveTo(&other.(*stoppable).NodeNavigator)
}
