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
	"steps-on-sets": {
		{"//a/(b|c[d])/e", "/descendant-or-self::node()/a/*[check{boolean(self::b | self::c[check{boolean(d)}])}]/e"},
		{"a/(@b|@c)", "a/@*[check{boolean(self::@b | self::@c)}]"},
		{"a/(b/c|@d)", "let $set := a return $set/b/c | $set/@d"},
		{"a/(b/(c))/(d)", "a/b/c/d"},
		{"a/(b|c)[1]", "op:node-set(for $. as focus in a return (b | c)[check{position() = 1}])"},
	},
	"conditions-into-predicates": {
		{"some $a in //a satisfies $a/@n = 1", "boolean(/descendant-or-self::node()/a[check{@n = 1}])"},
		{"b[every $a in ../a satisfies $a > .]", "b[check{not(boolean(let $context := . return parent::node()/a[check{not(. > $context)}]))}]"},
		{"for $a in a return if ($a/b) then $a else ()", "for $a in a[check{boolean(b)}] return $a"},
		{"for $a in a return $a[b]/c", "for $a in a[check{boolean(b)}] return $a/c"},
		{"for $a in a return let $b := $a/b return if ($b) then $b else ()", "for $a in a[check{boolean(b)}] return $a/b"},
		{"some $a in a satisfies b[. = $a]", "some $a in a satisfies boolean(b[check{. = $a}])"},
	},
	"variable-to-focus": {
		{"for $a in a return concat($a/b, //c[. = $a])", "for $a as focus in a return concat(string(b), string(/descendant-or-self::node()/c[check{. = $a}]))"},
		{"for $a in a return ($a, b)", "for $a in a return op:sequence($a, b)"},
	},
	"index-sequences": {
		{"$words[. = $s]", "op:equal-items($words, $s)"},
		{"for $i in 1 to 3 return $words[$i]", "for $i in op:to(1, 3) return op:item-at($words, $i)"},
		{"$words[last()]", "keep $. as focus in $words if position() = last()"},
	},
	"values-to-general": {
		{"a[@b eq 'x']", "a[check{@b = 'x'}]"},
		{"a['x' ne b]", "a[check{op:at-most-one(b) != 'x'}]"},
		{"a[@b ge $s]", "a[check{boolean(@b[check{string(.) >= $s}])}]"},
		{"a[@b eq 1]", "a[check{boolean(op:eq(@b, 1))}]"},
	},
	"ranges-to-bounds": {
		{"a[position() = 2 to last() - 1]", "a[check{(position() >= 2) and (position() <= (last() - 1))}]"},
		{"a[position() = 2 to $n]", "a[check{op:to(2, $n) = position()}]"},
	},
	"hash-joins": {
		{"for $w in $words return //a[@id = $w]/b", "for $w in $words return (let $sought := $w return join{/descendant::a on @id = $sought; at first: /descendant::a[check{@id = $sought}]})/b"},
		{"for $w in $words return a[b][contains(., $w)][name() = $w][1]", "for $w in $words return join{a[check{boolean(b)}] on name(.) = $w}/self::node()[check{contains(., $w)}][among siblings: check{position() = 1}]"},
		{"for $w in $words return a[b = $w and c[d = $w]]", "for $w in $words return join{a on b = $w and c/d = $w}"},
		{"for $w in $words return a[b = $w or name() = $w]", "for $w in $words return join{a on b = $w or name(.) = $w}"},
		{"for $w in $words return //a[@id != $w]", "for $w in $words return /descendant::a[check{@id != $w}]"},
		{"let $w := 'x' return //a[@id = $w]", "let $w := 'x' return /descendant::a[check{@id = $w}]"},
	},
	"merge-descent": {
		{"//a//@b", "/descendant::a/descendant::@b"},
		{"//a[1]", "/descendant::a[among siblings: check{position() = 1}]"},
		{"//self::a", "/descendant-or-self::a"},
		{"//descendant::a[1]", "/descendant-or-self::node()/descendant::a[check{position() = 1}]"},
		{"//..", "/descendant-or-self::node()/parent::node()"},
	},
	"constant-on-the-right": {
		{"for $w in $words return //b = $w", "for $w in $words return $w = /descendant::b"},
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
		{"a[let $x := b return c > $x]", "a[check{let $x := b return c > $x}]"},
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
		{"boolean(normalize-space())", "op:has-content(string(.))"},
		{"'' = normalize-space(a)", "not(op:has-content(string(a)))"},
		{"string-length(normalize-space()) != 0", "op:has-content(string(.))"},
		{"string-length(a) = 0", "not(boolean(string(a)))"},
		{"string() != ''", "boolean(string(.))"},
		{"a != ''", "a != ''"},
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
		{"for $w in $words return (count(//a) + count(b), //c[. > string-length($w)])", "for $w in $words return op:sequence(once{count(/descendant::a) + count(b)}, /descendant::c[. > string-length($w)])"},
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
		{"//a/concat(b, @c)", "for $. as focus in /descendant::a return concat(string(first-column{b}), string(first-column{@c}))"},
		{"for $a in a return b[. > $a/c]", "for $a in a return b[. > $a/column{c}]"},
		{"a[let $x := b return c[. > $x]]", "a[check{boolean(let $x := column{b} return c[. > $x])}]"},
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
