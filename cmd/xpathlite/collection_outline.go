package main

import (
	"context"
	"time"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/verify"
)

var (
	errTimeIsUp        = errors.New("the time for hints is up")
	errSeveralMeanings = errors.New("a document declares a prefix in several ways")
)

// outlineOfRuns is outline for a collection, which reads only labels and declarations.
func (s *snapshot) outlineOfRuns(ctx context.Context, names, prefixes []string, until time.Time) (*outline, error) {
	o := &outline{seen: map[nodeName]bool{}, declared: map[string]string{}}
	err := s.eachRun(ctx, names, func(r documentRun) (err error) {
		defer verify.Recover(ctx, r.Doc, &err)
		for _, l := range labelsOf(r) {
			if kind := r.Doc.LabelKind(l); kind == index.Element || kind == index.Attribute {
				o.add(nodeName{attribute: kind == index.Attribute, local: string(index.LocalPart(r.Doc.LabelName(l)))}, string(r.Doc.LabelURI(l)))
			}
		}
		for _, prefix := range prefixes {
			if err := o.addDeclarations(r, prefix); err != nil {
				return err
			}
		}
		o.documents += len(r.Roots)
		if time.Now().After(until) {
			return errTimeIsUp
		}
		return nil
	})
	if errors.Is(err, errTimeIsUp) {
		err = nil
	}
	return o, err
}

func (o *outline) addDeclarations(r documentRun, prefix string) error {
	for _, root := range r.Roots {
		from, to := r.Doc.DeclarationsIn(r.Doc.DocumentOf(root.Pre()))
		uri, other := r.Doc.ResolvePrefixIn(prefix, from, to)
		if other != nil {
			return errSeveralMeanings
		}
		if err := o.declare(prefix, string(uri)); err != nil {
			return err
		}
	}
	return nil
}

// labelsOf returns the labels that the documents of a run have, in order of first appearance.
func labelsOf(r documentRun) (labels []index.Label) {
	if len(r.Roots) == r.Doc.Documents() {
		for l := range r.Doc.Labels() {
			labels = append(labels, index.Label(l))
		}
		return labels
	}
	t, seen := r.Doc.Tree(), make([]bool, r.Doc.Labels())
	for _, root := range r.Roots {
		for n, end := r.Doc.DocumentOf(root.Pre()); n < end; n++ {
			if l := t.Label(n); !seen[l] {
				seen[l], labels = true, append(labels, l)
			}
		}
	}
	return labels
}
