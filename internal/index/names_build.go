package index

const (
	// maxBlankLabels leaves most one-byte labels to names, and covers the
	// indentation of any ordinary document.
	maxBlankLabels = 64
	// maxBlank is the longest run of whitespace that gets a label.
	maxBlank = 128
)

type labelKey struct {
	kind      Kind
	name, uri string
}

type labelRecord struct {
	labelKey
	count, first, last int32
	uriAt              extraString
}

// A nameWriter numbers the labels in order of first appearance.
type nameWriter struct {
	labels []labelRecord
	byKey  map[labelKey]Label

	blanks      int
	latestBlank [maxBlank + 1]Label // by length

	extra   []string // the pool after the labels' names
	extraAt map[string]extraString
}

func (w *nameWriter) reset() {
	if w.byKey == nil {
		w.byKey, w.extraAt = map[labelKey]Label{}, map[string]extraString{}
	}
	clear(w.byKey)
	clear(w.extraAt)
	*w = nameWriter{labels: append(w.labels[:0], labelRecord{}), byKey: w.byKey, extra: w.extra[:0], extraAt: w.extraAt}
}

func (w *nameWriter) label(key labelKey) Label {
	l, ok := w.byKey[key]
	if !ok {
		l = Label(len(w.labels))
		w.byKey[key] = l
		w.labels = append(w.labels, labelRecord{labelKey: key})
	}
	return l
}

// blankLabel returns the label that stands for a run of whitespace, or 0.
func (w *nameWriter) blankLabel(run []byte) Label {
	if len(run) > maxBlank {
		return 0
	}
	if l := w.latestBlank[len(run)]; w.labels[l].name == string(run) {
		return l
	}
	l, ok := w.byKey[labelKey{kind: Text, name: string(run)}]
	if !ok && w.blanks < maxBlankLabels {
		w.blanks++
		l = w.label(labelKey{kind: Text, name: string(run)})
	}
	w.latestBlank[len(run)] = l
	return l
}

// An extraString is 1 + the place of a namespace name or a prefix among those
// strings, or 0 for the empty one.
type extraString int32

func (w *nameWriter) intern(s string) extraString {
	at, ok := w.extraAt[s]
	if !ok && s != "" {
		w.extra = append(w.extra, s)
		at = extraString(len(w.extra))
		w.extraAt[s] = at
	}
	return at
}

// pooled returns the number of a string in the pool. All labels must have been made.
func (w *nameWriter) pooled(s extraString) int {
	if s == 0 {
		return 0
	}
	return len(w.labels) + int(s) - 1
}

// appendNames appends the names section.
func (w *nameWriter) appendNames(dst []byte, poll func()) []byte {
	poolSize, largest := 0, 0
	for i := range w.labels {
		l := &w.labels[i]
		poolSize += len(l.name)
		largest = max(largest, int(l.count))
		if l.uriAt = w.intern(l.uri); i%pollEvery == pollEvery-1 {
			poll()
		}
	}
	for _, s := range w.extra {
		poolSize += len(s)
	}
	strings := len(w.labels) + len(w.extra)
	width := widthOf(max(largest, poolSize, strings))
	dst = appendNumber(appendNumber(append(dst, byte(width)), width, len(w.labels)), width, strings)
	for i := range w.labels {
		dst = append(dst, byte(w.labels[i].kind))
	}
	if len(w.extra) > 0 {
		for i := range w.labels {
			dst = appendNumber(dst, width, w.pooled(w.labels[i].uriAt))
		}
	}
	for i := range w.labels {
		dst = appendNumber(dst, width, int(w.labels[i].count))
	}
	eachString := func(visit func(string)) {
		for i := range w.labels {
			visit(w.labels[i].name)
		}
		for _, s := range w.extra {
			visit(s)
		}
	}
	end := 0
	eachString(func(s string) {
		end += len(s)
		dst = appendNumber(dst, width, end)
	})
	eachString(func(s string) { dst = append(dst, s...) })
	return dst
}

// extents returns the section that has the first and last node of each label.
func (w *nameWriter) extents() []byte {
	data := make([]byte, 0, 8*len(w.labels))
	for i := range w.labels {
		data = append32(append32(data, int(w.labels[i].first)), int(w.labels[i].last))
	}
	return data
}
