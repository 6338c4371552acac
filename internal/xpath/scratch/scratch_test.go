package scratch

import (
	"slices"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
)

func nodes(a *Arena, values ...index.Node) []index.Node {
	return append(a.Nodes(len(values))[:0], values...)
}

func TestKeepSavesOnlyTheResult(t *testing.T) {
	a := new(Arena)
	outer := nodes(a, 1)
	mark := a.Mark()
	nodes(a, 2)
	a.TextBuffer()
	a.Mask(100)
	kept := a.KeepNodes(mark, nodes(a, 3, 4, 5)[1:2])
	if a.top != (Mark{buffers: 2}) {
		t.Errorf("%+v is in use", a.top)
	}
	nodes(a, 6, 7, 8)
	if outer[0] != 1 || !slices.Equal(kept, []index.Node{4}) {
		t.Errorf("the sets have become %v and %v", outer, kept)
	}
	if a.KeepNodes(mark, outer); a.top != mark {
		t.Errorf("keeping an older set leaves %+v in use", a.top)
	}
}

func TestMasksAreZeroAndStayWhereTheyAre(t *testing.T) {
	a := new(Arena)
	first := a.Mask(64)
	first[0] = 7
	mark := a.Mark()
	a.Mask(1000)[3] = 1
	a.Release(mark)
	if again := a.Mask(1000); first[0] != 7 || len(again) != 16 || slices.Max(again) != 0 {
		t.Errorf("got %v and %v", first, again)
	}
}

func TestTheTestBuildEnforcesTheRule(t *testing.T) {
	if !poisoning {
		t.Skip("it needs the build tag xpathlite_poison")
	}
	a := new(Arena)
	outer := a.Mark()
	released := nodes(a, 1)
	inner := a.Mark()
	if a.Release(outer); released[0] == 1 {
		t.Error("released memory is still readable")
	}
	defer func() {
		if recover() == nil {
			t.Error("a mark was released after the one outside it")
		}
	}()
	a.Release(inner)
}
