package main

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/records"
	"github.com/xpathlite/xpathlite/internal/records/stream"
	xpathbindings "github.com/xpathlite/xpathlite/internal/xpath/bindings"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/lower"
	"github.com/xpathlite/xpathlite/internal/xpath/nodeset"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A selection is the records of some sources: those at each of some paths.
type selection struct {
	*sources
	rows     []string
	programs []*engine.Program
	plan     *stream.Plan
	given    bindings
	// declared has the namespace that the XML last declared for each prefix of
	// the queries, for a group or a file that has no such declaration.
	declared map[string]string
}

// rowsPath returns the XPath that a value of --rows stands for: a path that starts with a name is found at any depth.
func rowsPath(flag string) (string, error) {
	tree, err := syntax.Parse(flag, functions.Library)
	if err != nil {
		return "", errors.Wrap(err, "--rows")
	}
	query, err := lower.Query(flag, tree, lower.Unbound)
	if err != nil {
		return "", errors.Wrap(err, "--rows")
	}
	if !query.Static.MayBeNodes() {
		return "", errors.Newf("--rows must select nodes, and %s gives a %s", flag, query.Static.Type)
	}
	for _, branch := range slices.Backward(stream.Branches(tree)) {
		path, ok := leftmost(branch).(*syntax.Path)
		if ok && path.Start == nil && !path.Absolute && path.Steps[0].Axis == syntax.Child && path.Steps[0].Test.Local != "" {
			at := path.Steps[0].Offset()
			flag = flag[:at] + "//" + flag[at:]
		}
	}
	return flag, nil
}

// leftmost returns the a of a/(b|c)/d.
func leftmost(e syntax.Expr) syntax.Expr {
	if m, ok := e.(*syntax.Map); ok {
		return leftmost(m.Left)
	}
	if path, ok := e.(*syntax.Path); ok {
		if m, ok := path.Start.(*syntax.Map); ok {
			return leftmost(m)
		}
	}
	return e
}

// unwrapped lets a path start at the element that a repair wraps several roots in, which streamed records lack.
func unwrapped(rows []string) []string {
	rows = slices.Clone(rows)
	for i, path := range rows {
		if rest, ok := strings.CutPrefix(path, "/fragment/"); ok {
			rows[i] = path + " | /" + rest
		}
	}
	return rows
}

// selectRecords prepares to read the records at rows, and the given columns of them.
// Columns that a survey gives need not be named: they look only at the record and at its ancestors' attributes.
func (s *sources) selectRecords(rows []string, columns []records.Column, given bindings) (*selection, error) {
	if uri, ok := given.namespaces[""]; ok && uri != xpathbindings.AnyNamespace && columns == nil {
		return nil, errors.WithHintf(errors.New("columns are found in every namespace, so --ns cannot tie unprefixed names to one"),
			"leave it out, or bind a prefix for --rows with --ns p=%s", uri)
	}
	if s.reading.repair {
		rows = unwrapped(rows)
	}
	sel := &selection{sources: s, rows: rows, given: given, declared: map[string]string{}}
	for _, path := range rows {
		program, err := engine.Compile(path)
		if err != nil {
			return nil, errors.Wrapf(err, "the rows %s", path)
		}
		sel.programs = append(sel.programs, program)
	}
	var paths []string
	for _, c := range columns {
		paths = append(paths, c.Path)
	}
	var err error
	sel.plan, err = stream.NewPlan(rows, paths)
	if err == nil && sel.plan.Widest != "" && slices.ContainsFunc(s.inputs, func(in input) bool { return in.size > largeFile && !s.databases[in.path] }) {
		s.tell("note: %s looks beyond the records, so each file is held in memory whole", oneLine(sel.plan.Widest))
	}
	return sel, err
}

// largeFile is the size from which it matters that a file is not streamed.
const largeFile = 50 << 20

// each calls visit with the records that one document or group has at one of the paths.
func (s *selection) each(ctx context.Context, doing string, visit func(path int, name string, in *engine.Input, found []index.Node) error) error {
	return s.eachBatch(ctx, doing, func(path int, r documentRun, in *engine.Input, found []index.Node) error {
		for len(found) > 0 {
			i, count := nodeset.Rank(r.Roots, found[0]+1)-1, len(found)
			if i+1 < len(r.Roots) {
				count = nodeset.Rank(found, r.Roots[i+1])
			}
			if err := visit(path, r.Names[i], in, found[:count]); err != nil {
				return &records.Failure{Record: r.Roots[i], Err: err}
			}
			found = found[count:]
		}
		return nil
	})
}

// eachBatch is each for as many documents at a time as share an index and their bindings.
func (s *selection) eachBatch(ctx context.Context, doing string, visit func(path int, r documentRun, in *engine.Input, found []index.Node) error) error {
	var batch engine.Batch
	err := s.sources.each(ctx, doing, s.plan, func(r documentRun) error {
		for roots := r.Roots; len(roots) > 0; {
			bound, count, err := s.bind(r.Doc, roots)
			if err != nil {
				return err
			}
			in := &engine.Input{Doc: r.Doc, Bindings: bound, MaxString: xmlindex.DefaultMaxSize, Warnings: &s.nan}
			for i, program := range s.programs {
				err := eachFound(ctx, program, &batch, in, roots[:count], func(found []index.Node) error { return visit(i, r, in, found) })
				if err != nil {
					return err
				}
			}
			roots = roots[count:]
		}
		return nil
	})
	return withBindingHint(withPathsHint(err, err))
}

// eachFound calls visit with what a query selects in some documents, those of a batch at a time.
func eachFound(ctx context.Context, program *engine.Program, batch *engine.Batch, in *engine.Input, roots []index.Node, visit func([]index.Node) error) error {
	for ; len(roots) > 0; roots = roots[batch.Len():] {
		if err := program.Batch(ctx, batch, engine.AsNodes, in, roots); err != nil {
			return &records.Failure{Record: roots[0], Err: err}
		}
		if len(batch.Nodes) == 0 {
			continue
		}
		if err := visit(batch.Nodes); err != nil {
			return err
		}
	}
	return nil
}

// borrow returns, for each prefix of the queries that a document does not declare, the namespace that one before it did.
func (s *selection) borrow(d *index.Doc, root index.Node) (namespaces map[string]string) {
	for _, prefix := range s.plan.Prefixes {
		from, to := d.DeclarationsIn(d.DocumentOf(root.Pre()))
		if uri, _ := d.ResolvePrefixIn(prefix, from, to); uri != nil {
			s.declared[prefix] = string(uri)
		} else if earlier, ok := s.declared[prefix]; ok {
			if namespaces == nil {
				namespaces = map[string]string{}
			}
			namespaces[prefix] = earlier
		}
	}
	return namespaces
}

// bind returns the bindings for the first of some documents, and for how many from there on they hold.
// In tables, unprefixed names match any namespace and numbers may have exponents.
func (s *selection) bind(d *index.Doc, roots []index.Node) (_ *xpathbindings.Bindings, count int, err error) {
	borrowed := s.borrow(d, roots[0])
	for count = 1; count < len(roots) && maps.Equal(s.borrow(d, roots[count]), borrowed); {
		count++
	}
	namespaces := map[string]string{"": xpathbindings.AnyNamespace}
	maps.Copy(namespaces, borrowed)
	maps.Copy(namespaces, s.given.namespaces)
	bound, err := xpathbindings.New(s.given.variables, namespaces)
	if err != nil {
		return nil, 0, err
	}
	return bound.WithExponents(), count, nil
}

// survey reads the records at each path for their columns. With outermost, it leaves out those inside another.
func (s *selection) survey(ctx context.Context, outermost, untyped bool) ([]*records.Survey, error) {
	surveys := make([]*records.Survey, len(s.rows))
	for i := range surveys {
		surveys[i] = records.NewSurvey()
	}
	err := s.eachBatch(ctx, "finding the columns", func(path int, _ documentRun, in *engine.Input, found []index.Node) (err error) {
		if outermost {
			found, err = records.Outermost(ctx, in.Doc, found)
		}
		if err != nil {
			return err
		}
		return surveys[path].Add(ctx, in.Doc, found)
	})
	if err != nil {
		return nil, err
	}
	for i, survey := range surveys {
		if survey.Records() == 0 {
			return nil, s.nothingAt(ctx, s.rows[i])
		}
		if untyped {
			survey.ForgetTypes()
		}
	}
	return surveys, nil
}

// nothingAt says that a path has no records, and which have.
func (s *sources) nothingAt(ctx context.Context, rows string) error {
	s.note("xpathlite: no record is at %s", oneLine(rows))
	if slices.ContainsFunc(s.inputs, func(in input) bool { return in.size < 0 }) {
		s.note("hint: without --rows, the records are found")
		return errNo
	}
	outline, err := s.outline(ctx)
	if err == nil && len(outline.Kinds()) > 0 {
		s.note("hint: there are records at %s", listKinds(outline.Kinds()))
	}
	return errNo
}

// maxListedKinds is as many as anyone reads.
const maxListedKinds = 8

func listKinds(kinds []records.Kind) string {
	var paths []string
	for _, k := range kinds[:min(len(kinds), maxListedKinds)] {
		paths = append(paths, k.Rows)
	}
	if more := len(kinds) - len(paths); more > 0 {
		paths = append(paths, "and "+plural(more, "other path"))
	}
	return oneLine(strings.Join(paths, ", "))
}
