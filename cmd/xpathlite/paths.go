package main

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/xmlindex"
)

func (a *app) pathsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paths DB|FILE... [NAME...]",
		Short: "Show each distinct element and attribute path, with its count",
		Long: `Show each distinct element and attribute path, a tab, and its number of nodes in all
the documents or in those named. A NAME may be a GLOB. Each path works as a query.

On a terminal, show a tree with the counts and a sample value.

In place of DB, give files, folders, or - for standard input, as for load.`,
		Example: `  xpathlite paths shop.db
  xpathlite paths unknown.xml.gz`,
	}
	a.reading.register(cmd)
	var sources []string
	a.documentCommand(cmd, func(ctx context.Context, _ string, fn snapshotFunc) error { return a.readSources(ctx, sources, fn) }, a.printPaths)
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var names []string
		sources, names = partSources(args)
		return run(cmd, append(args[:1:1], names...))
	}
	return cmd
}

func (a *app) printPaths(ctx context.Context, s *snapshot, names []string) error {
	paths, err := s.allPaths(ctx, names)
	if err != nil {
		return err
	}
	if a.toTerminal {
		return a.printTree(ctx, s, paths)
	}
	for _, p := range paths {
		fmt.Fprintf(a.stdout, "%s\t%d\n", oneField(p.path), p.count)
	}
	return nil
}

// A pathTally adds up the paths of documents that come in any order.
type pathTally struct {
	names  []string
	byPath map[string]*talliedPath
	added  int
}

// A talliedPath has its place in the output: the first of the names that has it, and when it came there.
type talliedPath struct {
	pathCount
	rank, turn int
}

// add counts a path of names[rank].
func (t *pathTally) add(path string, count, rank int) {
	p := t.byPath[path]
	if p == nil {
		p = &talliedPath{pathCount: pathCount{path: strings.Clone(path)}, rank: len(t.names)}
		t.byPath[p.path] = p
	}
	if t.added++; rank < p.rank {
		p.document, p.rank, p.turn = t.names[rank], rank, t.added
	}
	p.count += int64(count)
}

// of returns what takes the paths of names[rank].
func (t *pathTally) of(rank int) func(path string, count int) error {
	return func(path string, count int) error {
		t.add(path, count, rank)
		return nil
	}
}

func (t *pathTally) inOrder() (paths []pathCount) {
	all := slices.SortedFunc(maps.Values(t.byPath), func(a, b *talliedPath) int { return cmp.Or(a.rank-b.rank, a.turn-b.turn) })
	for _, p := range all {
		paths = append(paths, p.pathCount)
	}
	return paths
}

// allPaths returns the paths of some documents, in order of first appearance.
func (s *snapshot) allPaths(ctx context.Context, names []string) ([]pathCount, error) {
	t := &pathTally{names: names, byPath: map[string]*talliedPath{}}
	left := make(map[string]int, len(names))
	for rank, name := range names {
		left[name] = rank
	}
	if s.place != "" {
		return s.pathsOfCollection(ctx, t, left)
	}
	var err error
	if len(names) > 1 && s.hasOnly(ctx, scanShare*len(names)) {
		err = s.scanPaths(ctx, t, left)
	}
	// What the scan has left is large, or has the error, which can now name its document.
	for rank, name := range names {
		if _, isLeft := left[name]; !isLeft {
			continue
		}
		if err := s.paths(ctx, name, t.of(rank)); err != nil {
			return nil, errors.Wrapf(err, "%s", name)
		}
	}
	if err != nil && !s.hasOnly(ctx, len(names)) { // the fault is that of a document that was not chosen
		err = ctx.Err()
	}
	return t.inOrder(), err
}

const (
	// scanShare says that a scan of all documents pays if one in so many is chosen.
	scanShare = 2
	// smallIndex is the size up to which reading an index whole costs less than
	// taking its paths from SQL, a row at a time.
	smallIndex = 64 << 10
)

var smallDoc = fmt.Sprintf(`iif(length(doc) <= %d, doc, NULL)`, smallIndex)

// scanPaths tallies documents in one statement, and takes those out of left, which has the rank of each.
func (s *snapshot) scanPaths(ctx context.Context, t *pathTally, left map[string]int) error {
	var doc xmlindex.Document
	rows, err := s.conn.QueryContext(ctx, `SELECT name, `+smallDoc+` FROM xml_documents`)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var name string
		var content sql.RawBytes
		if err := rows.Scan(&name, &content); err != nil {
			return err
		}
		// A document that fails is left, to fail again in its turn.
		if rank, ok := left[name]; ok && xmlindex.IsIndex(content) && doc.Reset(content) == nil && doc.Paths(ctx, t.of(rank)) == nil {
			delete(left, name)
		}
	}
	return rows.Err()
}

// paths visits those of one document.
func (s *snapshot) paths(ctx context.Context, name string, visit func(path string, count int) error) error {
	var blob []byte
	if s.place == "" {
		if err := s.conn.GetContext(ctx, &blob, `SELECT `+smallDoc+` FROM xml_documents WHERE name = ?`, name); err != nil {
			return err
		}
	}
	if xmlindex.IsIndex(blob) {
		doc, err := xmlindex.Open(blob)
		if err != nil {
			return err
		}
		return doc.Paths(ctx, visit)
	}
	var rows []struct {
		Path  string
		Count int
	}
	err := s.conn.SelectContext(ctx, &rows, `SELECT path, count FROM `+s.place.document()+` AS d CROSS JOIN xml_paths(d.node)`, name)
	for i := 0; err == nil && i < len(rows); i++ {
		err = visit(rows[i].Path, rows[i].Count)
	}
	return err
}
