package index_test

import (
	"bytes"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/index/indextest"
)

func TestEachSectionLoadsWhenItsRowSays(t *testing.T) {
	blob := indextest.Build(t, indextest.Sample(400, 0))
	whole := indextest.Open(t, blob)
	d, stored := indextest.Attach(t, blob)
	want := 0
	expectLoaded := func(moment format.Load) {
		for _, row := range format.Table {
			if row.Load == moment && row.Section != format.TextSection {
				want += len(whole.Section(row.Section))
			}
		}
		if got := int(stored.Resident()); got != want {
			t.Errorf("moment %d: %d bytes are loaded, want %d", moment, got, want)
		}
	}
	expectLoaded(format.AtOpen)
	d.Tree()
	expectLoaded(format.WithTree)
	for _, row := range format.Table {
		if row.Section != format.TextSection && !bytes.Equal(d.Section(row.Section), whole.Section(row.Section)) {
			t.Errorf("the %s section differs", row.Name)
		}
	}
	expectLoaded(format.OnDemand)
}

func TestResetKeepsNothingOfTheLastIndexAndAllocatesNothing(t *testing.T) {
	d, _ := indextest.Attach(t, indextest.Build(t, indextest.Sample(400, 300)))
	d.Tree()
	small := indextest.Build(t, "<a>text</a>")
	allocations := testing.AllocsPerRun(10, func() {
		if err := d.Reset(small); err != nil {
			t.Fatal(err)
		}
	})
	value := d.AppendValue(nil, 0, index.NoLimit)
	if allocations != 0 || string(value) != "text" || d.Paths() != 0 || d.Declarations() != 0 || d.Section(format.ExtentsSection) != nil {
		t.Errorf("%v allocations, the value %q, %d paths, %d declarations", allocations, value, d.Paths(), d.Declarations())
	}
}
