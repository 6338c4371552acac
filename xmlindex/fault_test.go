package xmlindex

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index"
)

func reset(t *testing.T, d *Document, xml string) {
	t.Helper()
	blob, err := Build(strings.NewReader(xml))
	if err = errors.Join(err, d.Reset(blob)); err != nil {
		t.Fatal(err)
	}
}

func TestABugInAMoveDoesNotPassForNone(t *testing.T) {
	var d Document
	reset(t, &d, "<a/>")
	defer func() {
		if _, ok := recover().(*fault.Bug); !ok {
			t.Error("it does not panic with a Bug")
		}
	}()
	d.move(Root, func(x index.Tree, _ int) int { return int(x.Label(x.Len())) })
}

func TestMisuseIsNoBug(t *testing.T) {
	var d Document
	reset(t, &d, "<a/>")
	stale := d.Elements(func(_, _ string) bool { return true })
	reset(t, &d, "<a><b><c/></b></a>")
	if got := stale.Ancestor(index.NodeAt(3)); got != None {
		t.Errorf("with the labels of another index: %v", got)
	}
	if got := new(LabelSet).Ancestor(Root); got != None {
		t.Errorf("with no labels: %v", got)
	}
	for _, closed := range []*Document{nil, {}} {
		_, infoErr := closed.Info()
		_, valueErr := closed.Value(Root)
		for _, err := range []error{infoErr, valueErr, closed.Check(context.Background()), closed.Paths(context.Background(), nil)} {
			if err == nil || errors.As(err, new(*fault.Bug)) {
				t.Errorf("with no document: %v", err)
			}
		}
		if got := closed.FirstChild(Root); got != None {
			t.Errorf("a move with no document: %v", got)
		}
	}
}
