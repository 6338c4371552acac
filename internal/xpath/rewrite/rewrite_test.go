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
	"counts-to-exists": {
		{"count(a) > 0", "boolean(a)"},
		{"1 > count(a)", "not(boolean(a))"},
		{"not(count(a))", "not(boolean(a))"},
		{"count(a) = 1", "count(a) = 1"},
		{"count(a) >= 0", "count(a) >= 0"},
	},
	"test-for-blanks": {
		{"boolean(normalize-space())", "has content(string(.))"},
		{"'' = normalize-space(a)", "not(has content(string(a)))"},
		{"string-length(normalize-space()) != 0", "has content(string(.))"},
		{"string-length(normalize-space()) > 1", "string-length(normalize-space(string(.))) > 1"},
	},
	"names-into-tests": {
		{"*[local-name() = 'a' and b][1]", "*{local-name() = 'a'}[b][position() = 1]"},
		{"//@*[not(name() = $s or name() = 'b')]", "/descendant::@*{not((name() = $s) or (name() = 'b'))}"},
		{"*[name() = $s]", "*[check{name(.) = $s}]"},
		{"*[1][name() = 'a' or b]", "*[position() = 1][self::*{name() = 'a'} or b]"},
		{"node()[name() = 'a']", "node()[check{name(.) = 'a'}]"},
		{"*[name() = .]", "*[check{. = name(.)}]"},
	},
	"order-conjuncts": {
		{"a[contains(., 'x')][b and @id = 'y']", "a[@id[. = 'y']][b][check{contains(., 'x')}]"},
		{"a[contains(., 'x') or starts-with(@b, 'y')]", "a[check{starts-with(@b, 'y')} or check{contains(., 'x')}]"},
		{"a[following::b][1][c]", "a[following::b][position() = 1][c]"},
		{"a[matches(., @p)][b]", "a[check{matches(string(.), string(@p))}][b]"},
	},
	"once-per-path": {
		{"*[name() = name(..)]", "*[per-path check{name(.) = name(parent::node())}]"},
		{"a[count(ancestor::*) = 3]", "a[per-path check{count(ancestor::*) = 3}]"},
		{"a[count(ancestor::*[b]) = 3]", "a[check{count(ancestor::*[b]) = 3}]"},
	},
	"sweep-axes": {
		{"a[. = preceding::a]", "a[check{sweep{. = preceding::a}}]"},
		{"a[following-sibling::a/@n > @n]", "a[check{sweep{@n < following-sibling::a/@n}}]"},
		{"nodes: count(preceding-sibling::*) + sum(preceding-sibling::a/@n)", "sweep{count(preceding-sibling::*)} + sweep{sum(preceding-sibling::a/@n)}"},
		{"a[. = preceding::a[1]]", "a[check{. = preceding::a[position() = 1]}]"},
		{"a[. = ../preceding::a]", "a[check{sweep{. = parent::node()/preceding::a}}]"},
		{"count(preceding::a)", "count(preceding::a)"},
	},
	"share-by-ancestor": {
		{"a[@n > sum(../a) div count(../../b)]", "a[check{@n > shared{../: sum(parent::node()/a) div shared{../../: count(parent::node()/parent::node()/b)}}}]"},
		{"a[ancestor::b//c = .]", "a[check{. = shared{ancestor::b: ancestor::b/descendant::c}}]"},
		{"a[b = ..]", "a[check{b = shared{../: parent::node()}}]"},
		{"a[count(. | ..) > 1]", "a[check{count(. | parent::node()) > 1}]"},
	},
	"decide-by-subject": {
		{"a[substring(b, 1, 1) = substring(b, 2)]", "a[check{substring(subject, 1, 1) = substring(subject, 2); subject: string(b)}]"},
		{"a[count(b) mod 2 = 1]", "a[check{(subject mod 2) = 1; subject: count(b)}]"},
		{"a[string(b) = string(c)]", "a[check{string(b) = string(c)}]"},
	},
	"require-words": {
		{"a[contains(., $s)]", "a[batched check{contains(., $s); needs: $s}]"},
		{"a[lower-case(normalize-space()) = 'x']", "a[check{lower-case(normalize-space(subject)) = 'x'; subject: string(.); needs: 'x'}]"},
		{"a[contains(concat(' ', ., 'y'), 'x')]", "a[check{contains(concat(' ', subject, 'y'), 'x'); subject: string(.)}]"},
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
		{"a[count(b/c) > count(../d)]", "a[check{count(column{b/c}) > shared{../: count(parent::node()/d)}}]"},
		{"nodes: concat(a, ../b, /c)", "concat(string(first-column{a}), shared{../: string(parent::node()/b)}, once{string(/c)})"},
		{"a[string() = name()]", "a[check{string(.) = name(.)}]"},
	},
	"batch-text-tests": {
		{"a[contains(., 'x')]", "a[batched check{contains(., 'x')}]"},
		{"a[ends-with(b, /c)]", "a[batched check{ends-with(first-column{b}, once{string(/c)})}]"},
		{"a[starts-with(.., 'x')]", "a[check{shared{../: starts-with(parent::node(), 'x')}}]"},
		{"a[contains(., b)]", "a[check{contains(., string(first-column{b}))}]"},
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
