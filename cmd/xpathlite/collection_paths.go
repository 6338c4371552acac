package main

import (
	"context"
	"slices"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index/serialize"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

// pathsOfCollection counts a segment at a time. ranks has that of each document.
func (s *snapshot) pathsOfCollection(ctx context.Context, t *pathTally, ranks map[string]int) ([]pathCount, error) {
	names, err := s.inStoredOrder(ctx, t.names, ranks)
	if err != nil {
		return nil, err
	}
	err = s.eachRun(ctx, names, func(r documentRun) error { return about(r, t.addRun(ctx, r, ranks)) })
	if err != nil {
		return nil, err
	}
	// The paths that one document is the first to have come in its order.
	firsts := map[int]int{}
	for _, p := range t.byPath {
		firsts[p.rank]++
	}
	for rank, count := range firsts {
		if count == 1 {
			continue
		}
		err := s.paths(ctx, t.names[rank], func(path string, _ int) error {
			if p := t.byPath[path]; p != nil && p.rank == rank {
				t.added++
				p.turn = t.added
			}
			return nil
		})
		if err != nil {
			return nil, errors.Wrapf(err, "%s", t.names[rank])
		}
	}
	return t.inOrder(), nil
}

func (t *pathTally) addRun(ctx context.Context, r documentRun, ranks map[string]int) (err error) {
	defer verify.Recover(ctx, r.Doc, &err)
	own := make([]int, len(r.Names))
	for i, name := range r.Names {
		own[i] = ranks[name]
	}
	serialize.CountPaths(ctx, r.Doc, r.Roots, own, t.add)
	return nil
}

// listShare says that to list all the documents pays if one in so many is chosen.
const listShare = 16

// inStoredOrder returns some documents of a collection by rowid, in which order those of a segment come together.
// If they are few, it returns them as they are. chosen has them as its keys.
func (s *snapshot) inStoredOrder(ctx context.Context, names []string, chosen map[string]int) (ordered []string, err error) {
	if !s.hasOnly(ctx, listShare*len(names)) {
		return names, nil
	}
	err = s.conn.SelectContext(ctx, &ordered, `SELECT name FROM `+s.place.names()+` ORDER BY id`)
	return slices.DeleteFunc(ordered, func(name string) bool {
		_, ok := chosen[name]
		return !ok
	}), err
}
