package main

// What paths shows on a terminal: a tree of names, with counts and samples.

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"
)

const (
	// sampleTime bounds the search for samples. The paths that come later have none.
	sampleTime = 2 * time.Second
	// sampledNodes is how many nodes of a path are tried for one that has text.
	sampledNodes = 20
	// maxIndent is the depth from which a number stands for the indentation.
	maxIndent = 20
)

// A pathCount is a distinct path of some documents.
type pathCount struct {
	path     string
	count    int64
	document string // the first that has it
}

// A treePrinter prints the paths of some documents.
type treePrinter struct {
	*snapshot
	out      *tabwriter.Writer
	children map[string][]pathCount // by the path of the parent
	until    time.Time
	digits   int // of the largest count
	// hasNamespace is set once a name is shown without the Q{uri} that a query needs for it.
	hasNamespace bool
}

func (a *app) printTree(ctx context.Context, s *snapshot, paths []pathCount) error {
	t := treePrinter{
		snapshot: s, out: tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0),
		children: map[string][]pathCount{}, until: time.Now().Add(sampleTime),
	}
	for _, p := range paths {
		parent := p.path[:lastStepStart(p.path)-1]
		t.children[parent] = append(t.children[parent], p)
		t.digits = max(t.digits, len(fmt.Sprint(p.count)))
	}
	if err := t.printBelow(ctx, "", "", 0); err != nil {
		return err
	}
	if err := t.out.Flush(); err != nil || !t.hasNamespace {
		return err
	}
	a.note("hint: query the names in a {namespace} with --ns '*'; a pipe gets exact paths")
	return nil
}

// printBelow prints the descendants of a path, below which unprefixed elements are shown as in the namespace inherited.
func (t *treePrinter) printBelow(ctx context.Context, parent, inherited string, depth int) error {
	indent := strings.Repeat("  ", min(depth, maxIndent))
	if depth > maxIndent {
		indent += fmt.Sprintf("(%d) ", depth+1)
	}
	for _, p := range t.children[parent] {
		name, qualifier := lastStep(p.path)
		label, namespace, note := qualifier+name.local, inherited, ""
		if isPrefix := strings.HasSuffix(qualifier, ":") && !strings.HasPrefix(qualifier, "*"); !isPrefix {
			label = name.local
			uri := strings.TrimPrefix(qualifier, "Q")
			if name.attribute {
				note = uri
			} else if uri != inherited {
				namespace, note = uri, "{"+strings.Trim(uri, "{}")+"}"
			}
		}
		if name.attribute {
			label = "@" + label
		}
		t.hasNamespace = t.hasNamespace || note != ""
		sample, err := t.sample(ctx, p, name.attribute)
		if err != nil {
			return err
		}
		if sample = strings.TrimSpace(note + " " + shortened(sample, terminalCell)); sample != "" {
			sample = "  " + oneField(sample)
		}
		fmt.Fprintf(t.out, "%s%s\t%*d%s\n", indent, label, t.digits, p.count, sample)
		if err := t.printBelow(ctx, p.path, namespace, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// sample returns the start of an early value of a path. For an element, that is its own text.
func (t *treePrinter) sample(ctx context.Context, p pathCount, isAttribute bool) (sample string, err error) {
	if time.Now().After(t.until) || strings.Count(p.path, "/") > 10*maxIndent {
		return "", ctx.Err()
	}
	values := fmt.Sprintf("(%s)[position() <= %d]", p.path, sampledNodes)
	if !isAttribute {
		values += "/text()"
	}
	query := fmt.Sprintf("substring(normalize-space(%s[normalize-space()]), 1, %d)", values, terminalCell+1)
	err = t.conn.GetContext(ctx, &sample, `SELECT xpath_text(node, ?2) FROM `+t.place.document(), p.document, query)
	return sample, err
}
