package main

import (
	"context"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"
)

// A choice is the value of a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return "word" }

func (c choice) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return errors.Newf("choose from %s", strings.Join(c.words, ", "))
	}
	*c.value = word
	return nil
}

func choiceFlag(cmd *cobra.Command, value *string, name, usage string, words ...string) {
	cmd.Flags().Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)))
}

func (a *app) docFlag(cmd *cobra.Command, patterns *[]string) {
	cmd.Flags().StringArrayVar(patterns, "doc", nil, "only the documents with this name, or that match this `GLOB`; may be repeated")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("doc", a.completeNames))
}

// maxCompletions is more than anyone reads, and few enough for a shell to stay quick.
const maxCompletions = 1000

// completeNames completes a file for the database, and then the names of its documents.
func (a *app) completeNames(cmd *cobra.Command, args []string, prefix string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	a.wait = 0
	err := a.read(cmd.Context(), args[0], func(ctx context.Context, s *snapshot) error {
		return s.conn.SelectContext(ctx, &names, `SELECT name FROM `+s.place.names()+` WHERE name GLOB ? ORDER BY name LIMIT ?`,
			quoteGlob(prefix)+"*", maxCompletions)
	})
	if err != nil {
		names = nil
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeDatabase completes a file for the first argument, and nothing after it.
func completeDatabase(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}
