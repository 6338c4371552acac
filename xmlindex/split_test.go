package xmlindex_test

import (
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/xmlindex"
)

func TestSplitSuggestsTheMostSimilarPath(t *testing.T) {
	const xml = `<map xmlns:g="urn:g"><bounds/><node><note/></node><node><tag/></node><g:way/><Relation/></map>`
	for path, want := range map[string]string{
		"/map/nodes": "/map/node", "/map/ways": "/map/g:way", "/map/x:way": "/map/g:way", "/map/Q{urn:h}way": "/map/g:way",
		"/map/RELATION": "/map/Relation", "/map/nodes/tag": "/map/node", "/*/node/tags": "/map/node/tag", "/mop/node": "/map",
	} {
		err := xmlindex.Split(strings.NewReader(xml), path, nil)
		if err == nil || !strings.HasSuffix(err.Error(), "the closest is "+want) {
			t.Errorf("%s: got %v, want %s", path, err, want)
		}
	}
}
