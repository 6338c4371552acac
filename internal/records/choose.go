package records

// The choice of records. Candidates are the outermost elements that repeat or
// are recursive. They are weighed by the number of values that they hold, and
// one with a single field is a list and not a record, unless there is little else.

import (
	"cmp"
	"slices"
	"strings"
)

// A Kind is one kind of record.
type Kind struct {
	Rows string // an XPath that selects them

	steps     []string
	shapes    []*shape // one for each path that Rows stands for
	recursive bool
	size
}

// A size is what the elements of a shape hold.
type size struct {
	records int
	values  int // in all
	own     int // outside of what repeats
	fields  int // the distinct paths of own
}

const (
	// manyDocuments are taken for one record each more readily than a few are.
	manyDocuments = 20
	// An element is only a group of what repeats in it, as a track is of its
	// points, if that holds all but 1/groupShare of its values.
	groupShare = 10
	// A list is the records only if less than 1/listShare of the values are outside it.
	listShare = 5
	// minGroupedFields tells such records from the tags or translations of a record.
	minGroupedFields = 3
)

// Kinds returns the kinds of record in the documents, in order of appearance.
// None is inside another, and there is at least one.
func (o *Outline) Kinds() []Kind {
	roots := o.roots()
	var inside []Kind
	for _, root := range roots {
		if root.recursive {
			inside = append(inside, root)
		} else {
			inside = append(inside, root.inner()...)
		}
	}
	inside = mergeKinds(inside)
	all := sum(roots)
	if len(inside) == 0 {
		return unwrapped(roots)
	}
	best := heaviest(inside)
	isList := best.fields < 2 && best.own == best.values && all.fields >= 2 && listShare*all.own > all.values
	// The documents are themselves the records if they have enough of their own.
	documentsAreRecords := all.records > 1 && !best.recursive && groupShare*all.own >= all.values &&
		all.fields >= 2 && (all.fields > best.fields || all.records >= manyDocuments)
	if isList || documentsAreRecords {
		return unwrapped(roots)
	}
	return inside
}

// unwrapped replaces each kind that has nothing but one child by that, as a catalogue of one book by the book.
func unwrapped(kinds []Kind) []Kind {
	for i := range kinds {
		for k := &kinds[i]; !k.recursive && !k.shapes[0].isMixed(); {
			s := k.shapes[0]
			edges := slices.DeleteFunc(slices.Clone(s.edges), func(e *edge) bool { return e.uri == xsiNamespace })
			if len(edges) != 1 || len(edges[0].to.edges) == 0 || edges[0].to.count != s.count || edges[0].to.depth < s.depth+1 {
				break
			}
			*k = newKind(append(k.steps, edges[0].local), edges[0])
		}
	}
	return kinds
}

// Best returns the kind of record that a single table should have.
func (o *Outline) Best() Kind {
	kinds := o.Kinds()
	if len(kinds) == 0 {
		return Kind{Rows: "/*"}
	}
	best := heaviest(kinds)
	for !best.recursive {
		inside := mergeKinds(best.inner())
		if len(inside) == 0 {
			break
		}
		next := heaviest(inside)
		isWrapper := best.own == 0 && len(inside) == 1 && next.fields > 1
		isGroup := groupShare*(best.values-next.values) <= best.values && next.fields >= max(best.fields/2, minGroupedFields)
		if !isWrapper && !isGroup {
			break
		}
		best = next
	}
	return best
}

// HasMore reports whether the documents have values outside of the Kinds, other than their ancestors' attributes.
func (o *Outline) HasMore() bool {
	seen := map[*shape]bool{}
	for _, k := range o.Kinds() {
		for _, s := range k.shapes {
			seen[s] = true
		}
	}
	var hasMore func(e *edge) bool
	hasMore = func(e *edge) bool {
		if e.isAttribute || seen[e.to] {
			return false
		}
		seen[e.to] = true
		return e.to.hasText || !e.to.hasElements && len(e.to.edges) > 0 || slices.ContainsFunc(e.to.edges, hasMore)
	}
	return slices.ContainsFunc(o.top.edges, hasMore)
}

func (o *Outline) roots() (roots []Kind) {
	for _, e := range o.top.edges {
		roots = append(roots, newKind([]string{e.local}, e))
	}
	return mergeKinds(roots)
}

func newKind(steps []string, e *edge) Kind {
	k := Kind{steps: steps, shapes: []*shape{e.to}, recursive: isRecursive(e), size: size{records: e.to.count}}
	k.measure(e.to, true, map[*shape]bool{})
	k.Rows = k.path()
	return k
}

func (k *Kind) path() string {
	path := "/" + strings.Join(k.steps, "/")
	if k.recursive {
		last := strings.LastIndex(path, "/"+k.steps[len(k.steps)-1])
		return path[:last] + "/" + path[last:]
	}
	return path
}

func (z *size) measure(s *shape, isOwn bool, seen map[*shape]bool) {
	if seen[s] {
		return
	}
	seen[s] = true
	if s.hasOwnValue() {
		z.values += s.count
		if isOwn {
			z.own, z.fields = z.own+s.count, z.fields+1
		}
	}
	for _, e := range s.edges {
		if e.isAttribute && e.uri != xsiNamespace || !e.isAttribute && (!s.isMixed() || s.count == 1) {
			z.measure(e.to, isOwn && !e.repeats, seen)
		}
	}
}

// maxCycle is how far below an element its namesake is looked for: <folder><children><folder> is 2.
const maxCycle = 3

// isRecursive reports whether the element has descendants that are like it in
// name and in some field.
func isRecursive(e *edge) bool {
	level := []*shape{e.to}
	for range maxCycle {
		var next []*shape
		for _, s := range level {
			for _, child := range s.edges {
				if !child.isAttribute && child.local == e.local && shareField(e.to, child.to) {
					return true
				}
				if !child.to.isMixed() {
					next = append(next, child.to)
				}
			}
		}
		level = next
	}
	return false
}

func shareField(a, b *shape) bool {
	for k, e := range a.byKey {
		if b.byKey[k] != nil && !e.repeats && e.to.hasOwnValue() {
			return true
		}
	}
	return false
}

// isLikeRecords reports whether a child that occurs once has a field in common with
// one that repeats, as the only way of a map has with its nodes.
func isLikeRecords(once *edge, repeating []*edge) bool {
	return len(once.to.edges) > 1 && slices.ContainsFunc(repeating, func(e *edge) bool { return shareField(once.to, e.to) })
}

// inner returns the outermost candidates inside the records of k.
func (k *Kind) inner() (kinds []Kind) {
	seen := map[*shape]bool{}
	var visit func(s *shape, steps []string)
	visit = func(s *shape, steps []string) {
		seen[s] = true
		namesakes := s.namesakes()
		repeating := slices.DeleteFunc(slices.Clone(s.edges), func(e *edge) bool { return !e.repeats })
		for _, e := range s.edges {
			// Stray text between the records of a single element does not make it prose.
			if e.isAttribute || seen[e.to] || s.isMixed() && (s.count > 1 || len(e.to.edges) < 2) {
				continue
			}
			below := append(slices.Clone(steps), e.step(namesakes))
			if e.repeats || isRecursive(e) || isLikeRecords(e, repeating) {
				kinds = append(kinds, newKind(below, e))
			} else {
				visit(e.to, below)
			}
		}
	}
	for _, s := range k.shapes {
		visit(s, k.steps)
	}
	// A cycle of the graph leads back to what is outside.
	return slices.DeleteFunc(kinds, func(inner Kind) bool {
		return inner.values >= k.values && inner.records <= k.records && !inner.recursive
	})
}

// mergeKinds joins the kinds whose paths are the same but for one step above
// the records, as in /site/regions/*/item.
func mergeKinds(kinds []Kind) (merged []Kind) {
	byName := map[string][]int{}
	for _, k := range kinds {
		last := k.steps[len(k.steps)-1]
		at := slices.IndexFunc(byName[last], func(i int) bool { return merged[i].accepts(&k) })
		if at < 0 {
			byName[last], merged = append(byName[last], len(merged)), append(merged, k)
			continue
		}
		into := &merged[byName[last][at]]
		into.steps = slices.Clone(into.steps)
		for i, step := range k.steps {
			if step != into.steps[i] {
				into.steps[i] = "*"
			}
		}
		into.shapes, into.Rows = append(into.shapes, k.shapes...), into.path()
		into.size = sum([]Kind{*into, k})
	}
	return merged
}

func (k *Kind) accepts(other *Kind) bool {
	if len(k.steps) != len(other.steps) || k.recursive != other.recursive {
		return false
	}
	differences := 0
	for i, step := range k.steps {
		if step != other.steps[i] {
			differences++
		}
	}
	return differences == 0 || differences == 1 && shareField(k.shapes[0], other.shapes[0])
}

func sum(kinds []Kind) (total size) {
	for _, k := range kinds {
		total = size{total.records + k.records, total.values + k.values, total.own + k.own, max(total.fields, k.fields)}
	}
	return total
}

// heaviest returns the first kind with the most values, where those of a mere list count a quarter.
func heaviest(kinds []Kind) Kind {
	weight := func(k Kind) int {
		if k.fields < 2 && k.own == k.values {
			return k.values
		}
		return 4 * k.values
	}
	return slices.MaxFunc(kinds, func(a, b Kind) int { return cmp.Compare(weight(a), weight(b)) })
}
