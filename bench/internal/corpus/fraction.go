package corpus

import (
	"bytes"
	"encoding/xml"
	"io"

	"github.com/cockroachdb/errors"
)

// Fraction writes an auction document with only the first nth of each of its
// lists: the items of each region, the people, the auctions and so on.
func Fraction(out io.Writer, auctions []byte, n int) error {
	decoder := xml.NewDecoder(bytes.NewReader(auctions))
	var open []string
	var ends []int64 // of the records of the current list
	var written int64
	isList := func() bool {
		return len(open) == 2 && open[1] != "regions" || len(open) == 3 && open[1] == "regions"
	}
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			_, err = out.Write(auctions[written:])
			return errors.WithStack(err)
		} else if err != nil {
			return errors.WithStack(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			open = append(open, token.Name.Local)
		case xml.EndElement:
			if isList() && len(ends) > 0 {
				if _, err := out.Write(auctions[written:ends[(len(ends)-1)/n]]); err != nil {
					return errors.WithStack(err)
				}
				written, ends = ends[len(ends)-1], ends[:0]
			}
			open = open[:len(open)-1]
			if isList() {
				ends = append(ends, decoder.InputOffset())
			}
		}
	}
}
