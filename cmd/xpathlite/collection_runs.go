package main

// How the commands that go through all the nodes read a collection: in its segments, without SQL.

import (
	"context"
	"database/sql/driver"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/sqlhook"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
)

// A documentRun is some documents that share an index: a stored one alone, a group of the records of a file, or those of a segment.
type documentRun = sqlhook.Run

// runOf returns the run of an ordinary index.
func runOf(name string, d *index.Doc) documentRun {
	return documentRun{Doc: d, Roots: []index.Node{0}, Names: []string{name}}
}

// eachRun goes through some documents of the snapshot's collection in their order. visit must not use the snapshot.
func (s *snapshot) eachRun(ctx context.Context, names []string, visit func(documentRun) error) error {
	return s.conn.Raw(func(conn any) error {
		return sqlhook.VisitCollection(ctx, conn.(driver.Conn), string(s.place), names, visit)
	})
}

// about names the documents of a run before an error, or just the one whose record has failed.
func about(r documentRun, err error) error {
	var failure *records.Failure
	if errors.As(err, &failure) {
		i := nodeset.Rank(r.Roots, failure.Record+1) - 1
		r.Names = r.Names[i : i+1]
	}
	if len(r.Names) > 1 {
		return errors.Wrapf(err, "%s to %s", oneLine(r.Names[0]), oneLine(r.Names[len(r.Names)-1]))
	}
	return errors.Wrapf(err, "%s", oneLine(r.Names[0]))
}
