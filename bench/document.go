package main

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/astaeval"
	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// A document is an XML file. The file, its index and pugixml's tree are each made on first use.
type document struct {
	name string
	// bindings go with every query of xpathlite's.
	bindings *astaeval.Bindings

	file  func() (xmlFile, error)
	index func() (*xmlindex.Document, error)
	tree  *peer.Tree
}

type xmlFile struct {
	path string
	size int
}

// generated is a document in the scratch folder whose XML comes from write.
func (s *session) generated(name string, write func(io.Writer) error) *document {
	d := &document{name: name}
	d.file = sync.OnceValues(func() (xmlFile, error) {
		file, err := os.CreateTemp(s.dir, "*-"+name)
		if err != nil {
			return xmlFile{}, errors.WithStack(err)
		}
		defer file.Close()
		if err := write(file); err != nil {
			return xmlFile{}, errors.Wrap(err, name)
		}
		size, err := file.Seek(0, io.SeekCurrent)
		return xmlFile{file.Name(), int(size)}, errors.WithStack(err)
	})
	d.index = sync.OnceValues(func() (*xmlindex.Document, error) {
		file, err := d.file()
		if err != nil {
			return nil, err
		}
		blob, err := buildIndex(file.path)
		if err != nil {
			return nil, err
		}
		return xmlindex.Open(blob)
	})
	return d
}

func (s *session) generatedAuctions(name string, scale float64) *document {
	return s.generated(name, func(w io.Writer) error { return corpus.Auction(w, scale, seed) })
}

// unpacked is a copy of a file, which may be gzipped.
func (s *session) unpacked(path string) *document {
	name, zipped := strings.CutSuffix(filepath.Base(path), ".gz")
	return s.generated(name, func(w io.Writer) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		var xml io.Reader = file
		if zipped {
			if xml, err = gzip.NewReader(file); err != nil {
				return err
			}
		}
		_, err = io.Copy(w, xml)
		return err
	})
}

func buildIndex(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.WithStack(err)
	}
	defer file.Close()
	blob, err := xmlindex.Build(file)
	return blob, errors.Wrap(err, path)
}

func (d *document) info() (xmlindex.Info, error) {
	index, err := d.index()
	if err != nil {
		return xmlindex.Info{}, err
	}
	return index.Info()
}

func (d *document) pugixml() (*peer.Tree, error) {
	if d.tree != nil {
		return d.tree, nil
	}
	file, err := d.file()
	if err != nil {
		return nil, err
	}
	d.tree, err = peer.Pugixml(file.path)
	return d.tree, err
}

// release frees pugixml's tree, which the garbage collector cannot see.
func (d *document) release() {
	if d.tree != nil {
		d.tree.Close()
		d.tree = nil
	}
}
