package main

import (
	"context"
	"fmt"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"
)

// documentCommand completes a command that takes a database and then names of
// documents, as arguments or with --doc. open is read or one of its kind.
func (a *app) documentCommand(cmd *cobra.Command, open func(context.Context, string, snapshotFunc) error,
	run func(ctx context.Context, s *snapshot, names []string) error,
) *cobra.Command {
	var patterns []string
	a.docFlag(cmd, &patterns)
	cmd.Args, cmd.ValidArgsFunction = arguments("a database"), a.completeNames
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
		selectSize := `SELECT length(doc) FROM xml_documents WHERE name = ?`
		if s.place != "" {
			selectSize = `SELECT length(xml_index(node)) FROM ` + s.place.document()
		}
		for _, name := range names {
			line := oneField(name)
			if long {
				var size int64
				if err := s.conn.GetContext(ctx, &size, selectSize, name); err != nil {
					return errors.Wrapf(err, "%s", name)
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
		Args:              arguments("a database"),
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
