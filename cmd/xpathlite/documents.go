package main

import (
	"context"
	"fmt"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/xmlindex"
)

// documentCommand completes a command that takes a database and then names of
// documents, as arguments or with --doc. open is read or one of its kind.
func (a *app) documentCommand(cmd *cobra.Command, open func(context.Context, string, snapshotFunc) error,
	run func(ctx context.Context, s *snapshot, names []string) error,
) *cobra.Command {
	var patterns []string
	a.docFlag(cmd, &patterns)
	cmd.Args, cmd.ValidArgsFunction = arguments(true, "a database"), a.completeNames
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return open(cmd.Context(), args[0], func(ctx context.Context, s *snapshot) error {
			names, err := s.choose(ctx, append(patterns, args[1:]...), true)
			if err != nil {
				return err
			}
			return run(ctx, s, names)
		})
	}
	return cmd
}

func (a *app) listCommand() *cobra.Command {
	var long bool
	cmd := &cobra.Command{
		Use:   "list DB [NAME...]",
		Short: "List the documents",
		Long:  "List the names of the documents, in order. A NAME may be a GLOB.",
		Example: `  xpathlite list shop.db
  xpathlite list shop.db 'orders/*' --long`,
	}
	cmd.Flags().BoolVarP(&long, "long", "l", false, "add a tab and the size of each index in bytes")
	return a.documentCommand(cmd, a.read, func(ctx context.Context, s *snapshot, names []string) error {
		for _, name := range names {
			line := oneField(name)
			if long {
				var size int64
				if err := s.conn.GetContext(ctx, &size, `SELECT length(doc) FROM xml_documents WHERE name = ?`, name); err != nil {
					return err
				}
				line = fmt.Sprintf("%s\t%d", line, size)
			}
			if _, err := fmt.Fprintln(a.stdout, line); err != nil {
				return err
			}
		}
		return nil
	})
}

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
	var paths []pathCount
	numbers := map[string]int{} // from 1
	for _, name := range names {
		err := s.paths(ctx, name, func(path string, count int) error {
			if numbers[path] == 0 {
				paths = append(paths, pathCount{path: path, document: name})
				numbers[path] = len(paths)
			}
			paths[numbers[path]-1].count += int64(count)
			return nil
		})
		if err != nil {
			return errors.Wrapf(err, "%s", name)
		}
	}
	if a.toTerminal {
		return a.printTree(ctx, s, paths)
	}
	for _, p := range paths {
		fmt.Fprintf(a.stdout, "%s\t%d\n", oneField(p.path), p.count)
	}
	return nil
}

// smallIndex is the size up to which reading an index whole costs less than
// taking its paths from SQL, a row at a time.
const smallIndex = 64 << 10

func (s *snapshot) paths(ctx context.Context, name string, visit func(path string, count int) error) error {
	var blob []byte
	err := s.conn.QueryRowContext(ctx, `SELECT iif(length(doc) <= ?, doc, NULL) FROM xml_documents WHERE name = ?`, smallIndex, name).Scan(&blob)
	if err != nil {
		return err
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
	err = s.conn.SelectContext(ctx, &rows, `SELECT path, count FROM xml_paths(xml_doc(?))`, name)
	for i := 0; err == nil && i < len(rows); i++ {
		err = visit(rows[i].Path, rows[i].Count)
	}
	return err
}

func (a *app) removeCommand() *cobra.Command {
	var patterns []string
	cmd := &cobra.Command{
		Use:   "remove DB NAME...",
		Short: "Remove documents",
		Long: `Remove documents, in one transaction. A NAME may be a GLOB, and the name of a file
that was split stands for all its records. If a NAME matches nothing, nothing is removed.

The space is used again by later loads. To shrink the file, run xpathlite sql DB VACUUM.`,
		Example: `  xpathlite remove shop.db orders.xml
  xpathlite remove shop.db 'orders/2019-*'`,
		Args:              arguments(true, "a database"),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			if patterns = append(patterns, args[1:]...); len(patterns) == 0 {
				return withUsage(cmd, errors.New("remove needs the name of a document"))
			}
			var names []string
			err := a.transact(cmd.Context(), args[0], writeAccess, func(ctx context.Context, s *snapshot) (err error) {
				names, err = s.choose(ctx, patterns, false)
				for i := 0; err == nil && i < len(names); i++ {
					err = s.Delete(ctx, names[i])
				}
				return err
			})
			if err == nil {
				fmt.Fprintln(a.stdout, "removed", plural(len(names), "document"))
			}
			return err
		},
	}
	a.docFlag(cmd, &patterns)
	return cmd
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check DB [NAME...]",
		Short: "Verify every document in full",
		Long: `Verify the checksums and the whole structure of every document, or of those named,
and SQLite's own structure of their table. A NAME may be a GLOB.

Each fault gets a line on standard error, and the exit code is 1.`,
		Example: `  xpathlite check shop.db`,
	}
	return a.documentCommand(cmd, a.read, a.check)
}

func (a *app) check(ctx context.Context, s *snapshot, names []string) error {
	var findings []string
	if err := s.conn.SelectContext(ctx, &findings, `PRAGMA integrity_check(xml_documents)`); err != nil {
		findings = append(findings, err.Error())
	}
	tableIsSound := len(findings) == 1 && findings[0] == "ok"
	for i := 0; !tableIsSound && ctx.Err() == nil && i < len(findings); i++ {
		a.note("%s: %s", s.path, oneLine(findings[i]))
	}

	damaged := 0
	for _, name := range names {
		doc, err := s.Get(ctx, name)
		if err == nil {
			err = errors.Wrapf(doc.Check(ctx), "%s", name)
		}
		if err != nil && ctx.Err() == nil {
			damaged++
			a.note("%s", oneLine(err.Error()))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}

	checked := "checked " + plural(len(names), "document")
	switch {
	case !tableIsSound:
		fmt.Fprintf(a.stdout, "%s: %d damaged, and so is the database\n", checked, damaged)
	case damaged > 0:
		fmt.Fprintf(a.stdout, "%s: %d damaged\n", checked, damaged)
	default:
		fmt.Fprintf(a.stdout, "%s: ok\n", checked)
		return nil
	}
	return errNo
}
