package astaeval_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/internal/xpath/engine"
	"github.com/xpathlite/xpathlite/internal/xpath/technique"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// Switching a technique off proves nothing unless some query uses it.
func TestEachTechniqueIsUsedAndCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	content := repeat(700, `<a id="k#"><b>#</b><c><b>x</b></c></a>`) + "<a><rare/><d><a><b>gold</b></a></d></a>"
	shallow, deep := parsed(t, "<r>"+content+"</r>"), parsed(t, withoutSummary(content))
	examples := map[technique.Set]struct {
		subject
		xpath string
	}{
		technique.Summary:            {shallow, "/r/a/b"},
		technique.FirstMatch:         {shallow, "boolean(//a[b != 'y'])"},
		technique.Hybrid:             {deep, "//a//rare"},
		technique.BottomUp:           {deep, "//a[not(not(rare) or .//z)]"},
		technique.Deterministic:      {deep, "//a//b"},
		technique.Jumps:              {deep, "//a[b]"},
		technique.MemoTables:         {deep, "//a[b]"},
		technique.UnionAutomaton:     {deep, "//b | //c"},
		technique.PredicateAutomata:  {deep, "//b/parent::*[c/b]"},
		technique.SingleJump:         {deep, "//a[count(.//b) > 1]"},
		technique.FirstChildren:      {deep, "(/r)[1]/a[2]"},
		technique.AxisWalk:           {deep, "(//rare)[1]/following::b[1]"},
		technique.Seeds:              {deep, "//b/ancestor::a[.//rare]"},
		technique.LookUp:             {shallow, "//a[@id = 'k7']"},
		technique.ValueBatches:       {shallow, "//b[. > 690]"},
		technique.SharedSearch:       {shallow, "//*[contains(., 'g')]"},
		technique.SubstringIndex:     {searchable(t, shallow.plain), "//text()[contains(., 'gold')]"},
		technique.JoinShortcuts:      {shallow, "/r/a/c[b]"},
		technique.LabelScan:          {shallow, "//b"},
		technique.NamespaceCount:     {shallow, "count(//c/namespace::*)"},
		technique.DirectWalk:         {deep, "//c[b = ../b]"},
		technique.DenseChildren:      {shallow, "//b/text()"},
		technique.FromParents:        {shallow, "//text()[parent::d]"},
		technique.PositionsByRank:    {shallow, "/r/a[b != '3'][last() - 70]"},
		technique.CountJoins:         {shallow, "//*[count(*) = 2]"},
		technique.OncePerPath:        {shallow, "//*[count(ancestor::*) = 3]"},
		technique.WordScan:           {shallow, "//*[contains(lower-case(text()), 'gold')]"},
		technique.ScansByStep:        {deep, "//a/c/b"},
		technique.PositionsInPassing: {shallow, "//*[last()] | //b/ancestor::a[last()]"},
		technique.ChecksOnSets:       {deep, "//a[contains(b, '7')]"},
	}
	onOneDocument := technique.All &^ technique.SmallWalk // package paths has the examples of that
	for one := range onOneDocument.Each() {
		example, ok := examples[one]
		if !ok {
			t.Errorf("%v has no example", one)
			continue
		}
		for _, allowed := range []technique.Set{technique.All, technique.All &^ one} {
			q, err := astaeval.CompileWith(example.xpath, engine.Options{Strategy: technique.Strategy{Allows: allowed}})
			if err != nil {
				t.Fatal(err)
			}
			if used, err := q.Techniques(t.Context(), example.doc); used&one != allowed&one || err != nil {
				t.Errorf("%s uses [%v] (%v) when %v is allowed: %v", example.xpath, used, err, one, allowed&one != 0)
			}
		}
		if !newTrial(t, example.xpath, settings).check(t, example.subject, xmlindex.Root, nil) {
			t.Errorf("the reference gave up on %s", example.xpath)
		}
	}
	if names := strings.Fields(onOneDocument.String()); len(names) != len(examples) {
		t.Errorf("the names are %v", names)
	}
}
