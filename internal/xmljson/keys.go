package xmljson

import "github.com/xpathlite/xpathlite/internal/index"

// A key numbers the name of an element as written. Labels of several namespaces may share one.
type key int32

// A keyTable gives labels their keys as they are met, so that a small element is
// cheap to convert however many names its index has.
type keyTable struct {
	digest  index.Digest
	round   uint64 // counts the indexes
	byLabel []labelKey
	byName  map[string]key
}

type labelKey struct {
	round uint64 // in which key was set
	key   key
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
		k.byLabel = make([]labelKey, t.Labels())
	}
	if k.byName == nil || len(k.byName) > maxIdleKeys {
		k.byName = map[string]key{}
	}
}

func (k *keyTable) of(t index.Tree, l index.Label) key {
	if k.byLabel[l].round != k.round {
		k.learn(t, l)
	}
	return k.byLabel[l].key
}

func (k *keyTable) learn(t index.Tree, l index.Label) {
	found, ok := k.byName[string(t.LabelName(l))]
	if !ok {
		found = key(len(k.byName))
		k.byName[string(t.LabelName(l))] = found
	}
	k.byLabel[l] = labelKey{k.round, found}
}
