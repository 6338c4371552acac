package rewrite_test

import (
	"slices"
	"testing"

	"github.com/xpathlite/xpathlite/internal/xpath/enginetest"
	"github.com/xpathlite/xpathlite/internal/xpath/rewrite"
)

// golden has, for each rewrite, queries and their print after it and all those before it.
var golden = map[string][][2]string{
	"root-is-context": {
		{"roots: count(/a[/b]) + /", "count(a[check{boolean(/b)}]) + number(.)"},
		{"nodes: /a", "/a"},
	},
	"drop-self-steps": {
		{"./a/./b/.", "a/b"},
		{"(./.)/.", "."},
		{"self::node()[a]", "self::node()[check{boolean(a)}]"},
	},
	"merge-descent": {
		{"//a//@b", "/descendant::a/descendant::@b"},
		{"//a[1]", "/descendant::a[among siblings: check{position() = 1}]"},
		{"//self::a", "/descendant-or-self::a"},
		{"//descendant::a[1]", "/descendant-or-self::node()/descendant::a[check{position() = 1}]"},
		{"//..", "/descendant-or-self::node()/parent::node()"},
	},
	"constant-on-the-right": {
		{"/b > @n", "@n < /b"},
		{"number() = /b", "number(.) = /b"},
		{"/a = /b", "/a = /b"},
	},
	"predicates-on-sets": {
		{"a[b and not(c/d or (e | f))]", "a[b and not(c/d or (e or f))]"},
		{"a[b or count(c) > 1]", "a[b or check{count(c) > 1}]"},
		{"a[1 < . and b = 2]", "a[. > 1 and b[. = 2]]"},
		{"a[/b or /c]", "a[check{boolean(/b) or boolean(/c)}]"},
	},
	"push-comparisons": {
		{"b/@c = 'x'", "boolean(b/@c[. = 'x'])"},
		{"/a[1] != /c", "boolean(/a[check{position() = 1}][. != /c])"},
		{"b = c", "b = c"},
	},
	"bound-positions": {
		{"a[3]", "a[position() = 3]"},
		{"a[last() - $n < position() and b]", "a[position() > (last() - $n) and check{boolean(b)}]"},
		{"a[position() != 2]", "a[check{position() != 2}]"},
		{"a[count(b)]", "a[check{position() = count(b)}]"},
	},
	"hoist-constants": {
		{"a[count(b) > count(//c) + 1]", "a[check{count(b) > once{count(/descendant::c) + 1}}]"},
		{"a[count(b) > $n]", "a[check{count(b) > $n}]"},
		{"count(//c) + 1", "count(/descendant::c) + 1"},
	},
	"memoise-nested": {
		{"a[count(b[count(c[d]) > 1]) > 1]", "a[check{count(b[memoised check{count(c[d]) > 1}]) > 1}]"},
		{"a[count(b[count(c[d])]) > 1]", "a[check{count(b[memoised check{position() = count(c[d])}]) > 1}]"},
		{"a[b[count(c[d]) > 1]]", "a[b[check{count(c[d]) > 1}]]"},
	},
	"fetch-columns": {
		{"a[count(b/c) > count(../d)]", "a[check{count(column{b/c}) > count(parent::node()/d)}]"},
		{"nodes: concat(a, ../b, /c)", "concat(string(column{a}), string(parent::node()/b), once{string(/c)})"},
		{"a[string() = name()]", "a[check{string(.) = name(.)}]"},
	},
	"batch-text-tests": {
		{"a[contains(., 'x')]", "a[batched check{contains(., 'x')}]"},
		{"a[ends-with(b, /c)]", "a[batched check{ends-with(column{b}, once{string(/c)})}]"},
		{"a[starts-with(.., 'x')]", "a[check{starts-with(parent::node(), 'x')}]"},
		{"a[contains(., b)]", "a[check{contains(., string(column{b}))}]"},
	},
}

func TestEachRewrite(t *testing.T) {
	names := rewrite.Names()
	for i, name := range names {
		changed := false
		for _, c := range golden[name] {
			_, with := enginetest.Translate(t, c[0], names[i+1:]...)
			_, without := enginetest.Translate(t, c[0], names[i:]...)
			if with["rewrite"] != c[1] {
				t.Errorf("%s: %s\n got %s\nwant %s", name, c[0], with["rewrite"], c[1])
			}
			changed = changed || with["rewrite"] != without["rewrite"]
		}
		if !changed {
			t.Errorf("%s changes none of its examples", name)
		}
	}
	for name := range golden {
		if !slices.Contains(names, name) {
			t.Errorf("there is no rewrite %s", name)
		}
	}
}
