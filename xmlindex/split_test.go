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

func TestSplitAtSeveralPathsAndRoots(t *testing.T) {
	const log = `<a n="1"><b/><c><b/></c></a>` + "\n" + `<?xml version="1.0"?><!DOCTYPE a [<!ATTLIST a n CDATA "2">]><a><c/></a><d/>`
	for path, want := range map[string]string{
		"/a/c | /a/b|/d": "<b/> <c><b/></c> <c/> <d/>",
		"/a/c/b | /*/b":  "<b/> <b/>",
		"/fragment/d":    "<d/>",
		"/a | /a/b":      `<a n="1"><b/><c><b/></c></a> <a n="2"><c/></a> no record is at /a/b; the closest is /a`,
		"/d | /a/bb":     "<d/> no record is at /a/bb; the closest is /a/b",
	} {
		var got []string
		opts := []xmlindex.Option{xmlindex.WithWarnings(func(warning error) { got = append(got, warning.Error()) })}
		if strings.HasPrefix(path, "/fragment") {
			opts = append(opts, xmlindex.WithRepair(nil))
		}
		err := xmlindex.Split(strings.NewReader(log), path, func(blob []byte) error {
			got = append(got, checkedXML(t, blob))
			return nil
		}, opts...)
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, %v", path, got, err)
		}
	}
}
