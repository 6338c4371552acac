package xmljson

import "github.com/xpathlite/xpathlite/internal/index"

// A key numbers a name as written. Labels of several namespaces may share one.
type key int32

// A keyTable describes labels as they are met, so that a small element is cheap
// to convert however many names its index has.
type keyTable struct {
	digest  index.Digest
	round   uint64 // counts the indexes
	byLabel []labelInfo
	byName  map[string]key
	names   []string // by key
}

type labelInfo struct {
	round   uint64 // in which the rest was set
	key     key
	kind    index.Kind
	isBlank bool // whether it is a text node's that stands for whitespace
}

// maxIdleKeys is how many names are kept from one index for the next.
const maxIdleKeys = 4096

// use makes the table serve t.
func (k *keyTable) use(t index.Tree) {
	if k.digest == t.Digest() && k.round > 0 {
		return
	}
	k.digest = t.Digest()
	k.round++
	if len(k.byLabel) < t.Labels() {
		k.byLabel = make([]labelInfo, t.Labels())
	}
	if k.byName == nil || len(k.names) > maxIdleKeys {
		k.byName, k.names = map[string]key{}, nil
	}
}

func (k *keyTable) of(t index.Tree, l index.Label) *labelInfo {
	info := &k.byLabel[l]
	if info.round != k.round {
		k.learn(t, l)
	}
	return info
}

func (k *keyTable) learn(t index.Tree, l index.Label) {
	name, kind := t.LabelName(l), t.LabelKind(l)
	found, ok := k.byName[string(name)]
	if !ok {
		found, k.names = key(len(k.names)), append(k.names, string(name))
		k.byName[k.names[found]] = found
	}
	k.byLabel[l] = labelInfo{k.round, found, kind, kind == index.Text && len(name) > 0}
}
