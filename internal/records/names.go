package records

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// vagueNames say little without the name of their parent: author_name, not name.
var vagueNames = strings.Fields(`code content count date day end from href id idref key kind label lang length max min month name
	number ref resource size src start status text time title to type unit uri url val value version year`)

func isVague(local string) bool {
	return len(local) <= 2 || slices.Contains(vagueNames, strings.ToLower(local))
}

// nameFields gives each field a name that no other has, in any case. A name is
// the fewest last words of the path that tell it from the other fields: city for
// address/city, but buyer_person and seller_person. The field nearest to the
// record keeps the plain name.
func nameFields(fields []field, reserved []string) []string {
	endings := map[string]int{}
	for _, f := range fields {
		for n := 1; n <= min(len(f.words), maxWords); n++ {
			endings[strings.ToLower(f.name(n, false))]++
		}
	}

	order := make([]int, len(fields))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(fields[a].rank(), fields[b].rank()) })

	taken, names := newNameSet(reserved), make([]string, len(fields))
	for _, i := range order {
		f := &fields[i]
		n := max(f.minWords, 1)
		for n < min(len(f.words), maxWords) && (endings[strings.ToLower(f.name(n, false))] > 1 || taken.has(f.name(n, false))) {
			n++
		}
		candidates := []string{f.name(n, false), f.name(n, true)}
		if f.words[len(f.words)-1].isAttribute {
			candidates = append(candidates, candidates[0]+"_attr")
		}
		names[i] = taken.claim(candidates...)
	}
	return names
}

// maxWords keeps a name readable. Beyond it, a number tells fields apart.
const maxWords = 5

// rank orders the claims to a name: shorter paths, then names without a prefix, then elements.
func (f *field) rank() int {
	last, rank := f.words[len(f.words)-1], 4*len(f.words)
	if last.prefix != "" {
		rank += 2
	}
	if last.isAttribute {
		rank++
	}
	return rank
}

// name joins the last n words of the path.
func (f *field) name(n int, withPrefixes bool) string {
	var parts []string
	for _, word := range f.words[max(len(f.words)-n, 0):] {
		if withPrefixes && word.prefix != "" {
			parts = append(parts, word.prefix)
		}
		parts = append(parts, word.local)
	}
	return identifier(strings.Join(parts, "_"))
}

// identifier makes an XML name one that SQL takes without quotes, unless it is a keyword.
var identifier = strings.NewReplacer("-", "_", ".", "_").Replace

// A nameSet has names in lower case, as SQL compares them, each with the last number that was added to it.
type nameSet map[string]int

func newNameSet(names []string) nameSet {
	set := nameSet{}
	for _, name := range names {
		set[strings.ToLower(name)] = 1
	}
	return set
}

func (s nameSet) has(name string) bool { return s[strings.ToLower(name)] > 0 }

// claim takes the first candidate that is free or else the first with a number, as in id_2.
func (s nameSet) claim(candidates ...string) string {
	name, base := candidates[0], strings.ToLower(candidates[0])
	if i := slices.IndexFunc(candidates, func(c string) bool { return !s.has(c) }); i >= 0 {
		name = candidates[i]
	}
	for s.has(name) {
		s[base]++
		name = candidates[0] + "_" + strconv.Itoa(s[base])
	}
	s[strings.ToLower(name)] = 1
	return name
}
