package main

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/cockroachdb/errors"
	"github.com/spf13/cobra"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/storage"
)

// A query is one run of the query command.
type query struct {
	*app
	xpath    string
	compiled *astaeval.Query
	bindings bindings

	docs                []string
	format              string
	withName, raw, null bool

	explain            bool
	strategy, graphviz string
}

func (a *app) queryCommand() *cobra.Command {
	q := query{app: a, format: "text", strategy: string(astaeval.Auto)}
	var bound bindingFlags
	cmd := &cobra.Command{
		Use:   "query DB|FILE... XPATH",
		Short: "Run an XPath query and print a line for each result",
		Long: `Run an XPath query on each document, in order of name, and print a line for each
result. A string, a number or a boolean gives one line for each document, and a
sequence one for each item.

In place of DB, give files, folders, or - for standard input, as for load, to query
them without storing them.

A line break inside a result is shown as \n in text and as &#10; in XML. For exact
values use --format json, --null or --raw.

If no node is selected, hints go to standard error and the exit code is 1.`,
		Example: `  xpathlite query shop.db '//product[@id = $id]/name' --var id=p17
  xpathlite query shop.db 'count(//order)' --doc 'orders/*' --with-name
  xpathlite query feed.xml '//a:entry/a:title' --ns a=http://www.w3.org/2005/Atom
  xpathlite query feed.xml '//entry[1]' --ns '*' --format xml
  xpathlite query shop.db '//product[.//sale]' --graphviz - | dot -Tsvg > automaton.svg`,
		Args:              arguments("a database or an XML file", "an XPath query"),
		ValidArgsFunction: completeDatabase,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			sources := args[:len(args)-1]
			q.xpath = args[len(sources)]
			if err := checkSources(sources, q.xpath); err != nil {
				return withUsage(cmd, err)
			}
			q.explain = q.explain || cmd.Flags().Changed("strategy") || q.graphviz != ""
			if q.bindings, err = bound.parse(); err != nil {
				return err
			}
			// A bad query is reported before a large file is indexed for it.
			if q.compiled, err = astaeval.Compile(q.xpath); err != nil {
				return errors.Wrap(err, "query")
			}
			return q.runOn(cmd.Context(), sources)
		},
	}
	flags := cmd.Flags()
	a.docFlag(cmd, &q.docs)
	a.reading.register(cmd)
	bound.register(cmd)
	choiceFlag(cmd, &q.format, "format", "how to print a result", "text", "xml", "json")
	flags.BoolVarP(&q.withName, "with-name", "H", false, "start each line with the name of the document and a tab")
	flags.BoolVar(&q.raw, "raw", false, "print the line breaks inside a result as they are")
	flags.BoolVarP(&q.null, "null", "0", false, "end each result with NUL, for xargs -0; implies --raw")
	flags.BoolVar(&q.explain, "explain", false, "print the plan and the automaton in place of the results")
	choiceFlag(cmd, &q.strategy, "strategy", "explain a run with this strategy", strategies...)
	flags.StringVar(&q.graphviz, "graphviz", "", "explain, and write the automaton to this `FILE` in the DOT language; - prints just that")
	return cmd
}

// checkSources finds the arguments that are out of place.
func checkSources(sources []string, xpath string) error {
	for i, path := range sources {
		switch kind, err := probe(path); {
		case err != nil:
		case kind == missingFile && isInputFile(xpath):
			return errors.Newf("%s: no such file; the database or XML file comes before the query", path)
		case kind == missingFile && i > 0:
			return errors.Newf("unexpected argument %q, or %s is no file", xpath, path)
		case kind == databaseFile && len(sources) > 1:
			return errors.Newf("unexpected argument %q; a database is queried by itself", xpath)
		}
	}
	return nil
}

func isInputFile(path string) bool {
	kind, _ := probe(path)
	return kind == databaseFile || kind == otherFile
}

func (q *query) run(ctx context.Context, s *snapshot) error {
	start := time.Now()
	opts := q.bindings.options()
	hasDocuments, err := s.hasDocuments(ctx)
	var names []string // listing them all would take longer than a look-up
	if err == nil && (len(q.docs) > 0 || q.explain) {
		names, err = s.choose(ctx, q.docs, true)
		if err == nil && !s.hasOnly(ctx, len(names)) {
			opts = append(opts, storage.Named(names...))
		}
	}
	switch {
	case err != nil:
		return err
	case !hasDocuments:
		q.note("xpathlite: %s holds no documents", s.path)
		return errNo
	case q.explain:
		return q.printExplanation(ctx, s, names)
	}

	switch q.format {
	case "xml":
		opts = append(opts, storage.AsXML())
	case "json":
		opts = append(opts, storage.WithPaths())
	}
	printed, found := false, false
	for result, err := range s.Query(ctx, q.xpath, opts...) {
		if err != nil {
			return withBindingHint(err)
		}
		if err := q.print(result); err != nil {
			return err
		}
		printed, found = true, found || !isNothing(result)
	}
	q.warnOfNumbers(true)
	if found {
		return nil
	}
	took, count := time.Since(start), len(names)
	if len(q.docs) == 0 {
		names, count, err = s.firstDocuments(ctx)
	}
	if err != nil {
		return err
	}
	if !printed {
		q.note("xpathlite: nothing matches in %s", plural(count, "document"))
	}
	if hint := s.collectionHint(); hint != "" {
		q.note("hint: %s", hint)
	}
	q.printHints(ctx, s, names, count, took)
	if !printed {
		return errNo
	}
	return nil
}

// isNothing reports whether a result is what a function gives for no nodes.
func isNothing(r storage.Result) bool {
	switch r.Type + " " + r.Value {
	case "string ", "number 0", "number NaN", "boolean false":
		return true
	}
	return false
}

var escapeXMLText = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;").Replace

func (q *query) print(r storage.Result) error {
	line, raw := r.Value, q.raw || q.null
	switch q.format {
	case "json":
		line = jsonResult(r)
	case "xml":
		if r.Type == "string" {
			line = escapeXMLText(line)
		}
		if !raw && !q.toTerminal {
			line = oneLineXML(line)
		}
	default:
		if !raw {
			line = oneLine(line)
		}
	}
	if q.withName && q.format != "json" {
		_, _ = q.stdout.WriteString(oneField(r.Document))
		_ = q.stdout.WriteByte('\t')
	}
	_, _ = q.stdout.WriteString(line)
	if q.null {
		return q.stdout.WriteByte(0)
	}
	return q.stdout.WriteByte('\n')
}

// jsonResult writes NaN and the infinities as strings, since JSON has no such numbers.
func jsonResult(r storage.Result) string {
	var value any = r.Value
	if (r.Type == "number" || r.Type == "boolean") && json.Valid([]byte(r.Value)) {
		value = json.RawMessage(r.Value)
	}
	return toJSON(struct {
		Doc   string `json:"doc"`
		Type  string `json:"type"`
		Path  string `json:"path,omitempty"`
		Value any    `json:"value"`
	}{r.Document, r.Type, r.Path, value})
}
