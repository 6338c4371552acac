package main

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cockroachdb/errors"

	"github.com/xpathlite/xpathlite/bench/internal/corpus"
	"github.com/xpathlite/xpathlite/bench/internal/peer"
	"github.com/xpathlite/xpathlite/bench/internal/report"
	"github.com/xpathlite/xpathlite/xmlindex"
)

// searchShapes are the ways in which each needle is sought.
var searchShapes = []string{"//item[contains(description, '%s')]", "//text()[contains(., '%s')]", "//*[contains(text(), '%s')]"}

// A needle is text to search for.
type needle struct {
	name, text string
	rare       bool
}

// substringIndex measures contains through SQL, on the main document with and without the substring index.
func substringIndex(s *session) error {
	file, err := s.auctions.file()
	if err != nil {
		return err
	}
	plainPath, err := s.store()
	if err != nil {
		return err
	}
	plain, db := connect(plainPath), connect(filepath.Join(s.dir, "search.db"))
	defer plain.Close()
	defer db.Close()
	size, err := storeWithSearch(db, file.path)
	if err != nil {
		return err
	}
	needles, err := s.needles(db)
	if err != nil {
		return err
	}

	table := report.NewTable("", "Query", ">Nodes", ">With the index", ">Without", ">pugixml", ">Speed-up")
	figures := map[bool][]report.Figure{}
	for _, n := range needles {
		for i, shape := range searchShapes {
			xpath, id := fmt.Sprintf(shape, n.text), fmt.Sprint(n.name, " ", i+1)
			count := "count(" + xpath + ")"
			with, err := s.race(db, exchange{"SELECT xpath_eval(xml_doc('searched', 'doc', 1), ?)", []any{count}, peer.Request{Number: count}})
			if err != nil {
				return err
			}
			without, err := s.race(plain, exchange{countStatement, []any{largeName, count}, peer.Request{Number: count}})
			if err != nil {
				return err
			}
			table.Row(id, report.Code(xpath), int(with.Sum), with.ours, without.ours, with.pugixml, report.Times.Of(with.speedUp()))
			figures[n.rare] = append(figures[n.rare], report.Figure{Name: id, Value: with.speedUp()})
		}
	}
	s.Heading("The substring index")
	s.Text("Each query is counted through SQL on a stored document whose sections have been read, and each count is compared with pugixml's. " +
		"The common word is that of W11. The phrase is three words from the middle of the document.")
	s.Table(table)
	s.Hold("`contains` with the substring index, rare needle: speed-up over pugixml, each", report.AtLeast, 200, report.Times, figures[true]...)
	s.Hold("`contains` with the substring index, common word: speed-up over pugixml, each", report.AtLeast, 15, report.Times, figures[false]...)
	s.Hold("size with the substring index against the XML", report.AtMost, 75, report.Percent, report.Figure{Value: 100 * float64(size) / float64(file.size)})
	return nil
}

// storeWithSearch makes the table searched, and returns the size of the index in it.
func storeWithSearch(db *sql.DB, path string) (int, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, errors.WithStack(err)
	}
	defer file.Close()
	blob, err := xmlindex.Build(file, xmlindex.WithSearch())
	if err == nil {
		_, err = db.ExecContext(context.Background(), "CREATE TABLE searched AS SELECT ? AS doc", blob)
	}
	return len(blob), errors.Wrap(err, path)
}

func (s *session) needles(db *sql.DB) ([]needle, error) {
	const middle = "(//item/description//text()[string-length() > 200])[position() >= last() div 2][1]"
	var text string
	if err := db.QueryRow("SELECT xpath_text(doc, ?) FROM searched", middle).Scan(&text); err != nil {
		return nil, errors.Wrap(err, middle)
	}
	var common []string
	if i := slices.IndexFunc(s.wide, func(q corpus.Query) bool { return q.ID == "W11" }); i >= 0 {
		common = regexp.MustCompile(`'(\w+)'`).FindStringSubmatch(s.wide[i].XPath)
	}
	words := strings.Fields(text)
	if common == nil || len(words) < 4 {
		return nil, errors.Newf("there are no needles for %s", s.auctions.name)
	}
	return []needle{{"absent", "xylophone", true}, {"phrase", strings.Join(words[1:4], " "), true}, {"common", common[1], false}}, nil
}
