package main

import (
	"context"
	"database/sql/driver"
	"fmt"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/internal/shadow"
	"github.com/xpathlite/xpathlite/internal/sqlhook"
)

func (a *app) checkCommand() *cobra.Command {
	var patterns []string
	cmd := &cobra.Command{
		Use:   "check DB [NAME...]",
		Short: "Verify every document in full",
		Long: `Verify the checksums and the whole structure of every document, or of those named,
and SQLite's own structure of their table. A NAME may be a GLOB.

A collection is always verified whole. With no NAME and no --collection, all the
collections of the database are verified too.

Each fault gets a line on standard error, and the exit code is 1.`,
		Example:           `  xpathlite check shop.db`,
		Args:              arguments("a database"),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			patterns = append(patterns, args[1:]...)
			err := a.read(cmd.Context(), args[0], func(ctx context.Context, s *snapshot) error { return a.check(ctx, s, patterns, "") })
			var several *severalCollections
			if len(patterns) > 0 || !errors.As(err, &several) {
				return err
			}
			return a.checkEach(cmd.Context(), args[0], several.names)
		},
	}
	a.docFlag(cmd, &patterns)
	return cmd
}

// checkEach gives each collection a line of its own.
func (a *app) checkEach(ctx context.Context, path string, collections []string) (verdict error) {
	for _, a.collection = range collections {
		err := a.read(ctx, path, func(ctx context.Context, s *snapshot) error {
			return a.check(ctx, s, nil, oneLine(a.collection)+": ")
		})
		if errors.Is(err, errNo) {
			verdict = err
		} else if err != nil {
			return err
		}
	}
	return verdict
}

// check starts its verdict with label.
func (a *app) check(ctx context.Context, s *snapshot, patterns []string, label string) error {
	isSound := a.checkTables(ctx, s, s.place)
	if s.place == "" && len(patterns) == 0 {
		for _, name := range s.collections {
			isSound = a.checkTables(ctx, s, place(name)) && isSound
		}
	}
	names, err := s.choose(ctx, patterns, true)
	if err != nil && (isSound || s.place == "" || len(patterns) > 0) { // otherwise the list of names is what is damaged
		return err
	}

	damaged := 0
	// The check of a collection has read all its documents, but does not name the damaged ones.
	for i := 0; i < len(names) && (s.place == "" || !isSound) && ctx.Err() == nil; i++ {
		doc, err := s.Get(ctx, names[i])
		if err == nil {
			err = errors.Wrapf(doc.Check(ctx), "%s", names[i])
		}
		if err != nil && ctx.Err() == nil {
			damaged++
			a.note("%s", oneLine(err.Error()))
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}

	checked := label + "checked " + plural(len(names), "document")
	switch {
	case !isSound:
		fmt.Fprintf(a.stdout, "%s: %d damaged, and so is the database\n", checked, damaged)
	case damaged > 0:
		fmt.Fprintf(a.stdout, "%s: %d damaged\n", checked, damaged)
	default:
		fmt.Fprintf(a.stdout, "%s: ok\n", checked)
		return nil
	}
	return errNo
}

// checkTables reports what SQLite finds wrong with the tables of a place and, for a collection, what its 'integrity-check' finds.
func (a *app) checkTables(ctx context.Context, s *snapshot, p place) (isSound bool) {
	var faults []string
	if p == "" {
		faults = s.integrityFaults(ctx, "xml_documents")
	} else {
		for _, table := range shadow.Tables {
			faults = append(faults, s.integrityFaults(ctx, string(p)+"_"+table.Suffix)...)
		}
		err := s.conn.Raw(func(conn any) error { return sqlhook.CheckCollection(ctx, conn.(driver.Conn), string(p)) })
		if err != nil {
			faults = append(faults, fmt.Sprintf("xml_collection %s: %v", p, err))
		}
	}
	for i := 0; ctx.Err() == nil && i < len(faults); i++ {
		a.note("%s: %s", s.path, oneLine(faults[i]))
	}
	return len(faults) == 0
}

func (s *snapshot) integrityFaults(ctx context.Context, table string) (faults []string) {
	if err := s.conn.SelectContext(ctx, &faults, `PRAGMA integrity_check(`+shadow.Quoted(table)+`)`); err != nil {
		return append(faults, err.Error())
	}
	if len(faults) == 1 && faults[0] == "ok" {
		return nil
	}
	return faults
}
