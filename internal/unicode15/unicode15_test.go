package unicode15

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

// An implementation is this package, or the libraries that gave the released answers.
type implementation struct {
	lower, upper func(dst, s []byte) []byte
	nextCase     func(rune) rune
	quote        func(string) string
	pattern      func(string) (string, error)
}

var pinned = implementation{AppendLower, AppendUpper, characters().nextCase, Quote, Pattern}

func libraries(t *testing.T) implementation {
	if unicode.Version != "15.0.0" || cases.UnicodeVersion != "15.0.0" {
		t.Skip("the toolchain has another Unicode")
	}
	by := func(c cases.Caser) func(dst, s []byte) []byte {
		// With room to spare: a Caser forgets that it is in a word when it runs out.
		room := make([]byte, 1024)
		return func(dst, s []byte) []byte {
			n, _, _ := c.Transform(room, s, true)
			return append(dst, room[:n]...)
		}
	}
	same := func(source string) (string, error) { return source, nil }
	return implementation{by(cases.Lower(language.Und)), by(cases.Upper(language.Und)), unicode.SimpleFold, strconv.Quote, same}
}

func (i implementation) compile(source string) (*regexp.Regexp, error) {
	source, err := i.pattern(source)
	if err != nil {
		return nil, err
	}
	return regexp.Compile(source)
}

// digest covers every code point, alone and around a sigma, and every class.
func (i implementation) digest(t *testing.T) string {
	sum := sha256.New()
	var text, result []byte
	for r := range unicode.MaxRune + 1 {
		c := string(r)
		text = append(text[:0], c+"Σ A"+c+"Σ AΣ"+c+" AΣ"+c+"A"...)
		result = i.upper(i.lower(result[:0], text), []byte(c))
		sum.Write(append(result, string(i.nextCase(r))+i.quote(c)...))
	}
	for _, name := range slices.Sorted(maps.Keys(classes)) {
		for _, form := range []string{`\p{%s}`, `(?i)\p{%s}`, `(?i)\P{%s}`} {
			source, err := i.pattern(fmt.Sprintf(form, name))
			if err != nil {
				t.Fatal(err)
			}
			// The two more characters keep a small class from becoming a literal.
			tree, err := syntax.Parse(`(?:`+source+`)|[01]`, syntax.Perl)
			if err != nil {
				t.Fatal(err)
			}
			fmt.Fprintln(sum, name, tree.Rune)
		}
	}
	return fmt.Sprintf("%.16x", sum.Sum(nil))
}

// released must never change: databases have indexes on these answers.
const released = "3d877a1ed182580d3b4bc3bfc08d3e4e"

func TestDigest(t *testing.T) {
	t.Run("pinned", func(t *testing.T) {
		if got := pinned.digest(t); got != released {
			t.Errorf("got %s", got)
		}
	})
	t.Run("libraries", func(t *testing.T) {
		if got := libraries(t).digest(t); got != released {
			t.Errorf("got %s", got)
		}
	})
}

func TestLaterUnicodeChangesNothing(t *testing.T) {
	// Unicode 16 and 17 pair each of these with another case.
	for _, s := range []string{"\u019B", "\u0264", "\uA7D3", "\uA7DC", "\uA7CB", "\u1C89", "\U00010D50", "\U00010D70"} {
		if lower, upper := AppendLower(nil, []byte(s)), AppendUpper(nil, []byte(s)); string(lower) != s || string(upper) != s {
			t.Errorf("%+q: got %+q and %+q", s, lower, upper)
		}
	}
	for _, pair := range [][2]string{{"\u0264", "\uA7CB"}, {"\u0390", "\u1FD3"}, {"\uFB05", "\uFB06"}} {
		for _, form := range []string{"(?i)%s", "(?i:[%s])", `(?i)\Q%s`} {
			re, err := pinned.compile(fmt.Sprintf(form, pair[0]))
			if err != nil || re.MatchString(pair[1]) || !re.MatchString(pair[0]) || EqualFold([]byte(pair[0]), []byte(pair[1])) {
				t.Errorf("%+q as %s: %v, %v", pair, form, re, err)
			}
		}
	}
	for source, s := range map[string]string{
		`\P{L}`: "\U00010D50", `\p{Cn}`: "\u1C89", `[^\p{Han}]`: "\U0002EBF0", `\p{Ll}`: "\u0295", `\p{Mn}`: "\U0001171E", `(?i)\P{Lu}`: "\u0264",
	} {
		if re, err := pinned.compile(source); err != nil || !re.MatchString(s) {
			t.Errorf("%s does not match %+q: %v", source, s, err)
		}
	}
	for _, source := range []string{`\p{Garay}`, `[a\P{Sidetic}]`} {
		if _, err := Pattern(source); err == nil || !strings.Contains(err.Error(), "invalid character class") {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func randomJoin(r *rand.Rand, pieces []string, most int) string {
	var b strings.Builder
	for range r.IntN(most + 1) {
		b.WriteString(pieces[r.IntN(len(pieces))])
	}
	return b.String()
}

func TestCaseAgreesWithLibraries(t *testing.T) {
	want, r := libraries(t), rand.New(rand.NewPCG(1, 2))
	pieces := []string{"Σ", "Σ", "σ", "ς", "A", "k", "K", "\u212A", "İ", "ß", "ʰ", "\u0345", "'", ".", " ", "@", "`", "\xff", "\xe2\x82", strings.Repeat("\u0301", 15)}
	for range 50_000 {
		s := []byte(randomJoin(r, pieces, 8))
		if lower, upper := AppendLower(nil, s), AppendUpper(nil, s); !bytes.Equal(lower, want.lower(nil, s)) || !bytes.Equal(upper, want.upper(nil, s)) {
			t.Fatalf("%+q: got %+q and %+q", s, lower, upper)
		}
		if got := Quote(string(s)); got != strconv.Quote(string(s)) {
			t.Fatalf("%+q is quoted as %s", s, got)
		}
		if a, b := []byte(randomJoin(r, pieces, 2)), []byte(randomJoin(r, pieces, 2)); EqualFold(a, b) != bytes.EqualFold(a, b) {
			t.Fatalf("EqualFold(%+q, %+q) is wrong", a, b)
		}
	}
}

func TestEveryClassNameAgrees(t *testing.T) {
	want := libraries(t)
	names := slices.Concat(slices.Collect(maps.Keys(unicode.Categories)), slices.Collect(maps.Keys(unicode.Scripts)),
		slices.Collect(maps.Keys(unicode.CategoryAliases)), []string{"Any", "ASCII", "assigned", "g-r e_EK", "^L", "", "Alpha"})
	for _, name := range names {
		_, err := pinned.compile(`\p{` + name + `}`)
		if _, wantErr := want.compile(`\p{` + name + `}`); fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Errorf("%s: got %v, want %v", name, err, wantErr)
		}
	}
}

func TestPatternsAgreeWithRegexp(t *testing.T) {
	want, r := libraries(t), rand.New(rand.NewPCG(3, 4))
	pieces := strings.Fields(`(?i) (?i) (?i: (?-i) (?s-i: (?im) (?U) (?) (?: ( ) ) (?P<i> (?<p> [ [ [^ ] ] ] - - ^ $ . | * + ? {2} {1, } { 1 :
		a k K s i p é É ſ σ \pZ \p{Greek} \P{Lt} \p{^ASCII} \P{Any} \w \W \d \S [:upper:] [:^alpha:] [: \b \B \A \z \Q \E \\ \] \- \n \x4b \x{17F} \113 \0 \x{D800}`)
	letters := strings.Split("a A k K \u212A s S ſ i I p é É σ ς Σ ǅ ǆ µ 1 - ] [ : { } \\ \n \x00 \xff", " ")
	sound := 0
	for range 40_000 {
		source := []string{"", "(?i)"}[r.IntN(2)] + randomJoin(r, pieces, 7)
		re, err := pinned.compile(source)
		wantRe, wantErr := want.compile(source)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("%s: got %v, want %v", source, err, wantErr)
		}
		if err != nil {
			continue
		}
		sound++
		for range 8 {
			s := randomJoin(r, letters, 12)
			if !slices.EqualFunc(re.FindAllStringSubmatchIndex(s, -1), wantRe.FindAllStringSubmatchIndex(s, -1), slices.Equal) {
				t.Fatalf("%s, as %s, differs on %+q", source, re, s)
			}
		}
	}
	if sound < 10_000 {
		t.Errorf("only %d patterns were sound", sound)
	}
}
