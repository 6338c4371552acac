package build_test

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	"github.com/xpathlite/xpathlite/internal/index/indextest"
)

// The digests are of what the first release builds. One changes only with a
// deliberate change of what is written.
func TestTheSameXMLGivesTheReleasedBytes(t *testing.T) {
	for _, c := range []struct{ name, digest, xml string }{
		{"one element", "1c2e3cb887a5d386d9f07b34", "<a/>"},
		{"small", "28ca51a03da9002596647314", indextest.Sample(2, 0)},
		{"with a directory", "daef5d034d5a8ccf24403665", indextest.Sample(30, 0)},
		{"over 256 labels", "bd93a2d9252e01f27422e44c", indextest.Sample(10, 260)},
		{"every section", "02b11de19124e2734369b000", indextest.Sample(180, 0)},
		{"too many paths", "2592a86ffc2e12f71e0eacde", indextest.Sample(180, 3000)},
		{"compressed", "05760e126c4bb221c7588982", indextest.Sample(2000, 300)},
		{"over 65,536 labels", "7c4260d6a9727f7ff39d81f4", indextest.Sample(0, 66000)},
		{"two text sections", "94bfcbcf1025878c21ba898c", indextest.Sample(45000, 0)},
		{"large enough for the checksums of pages", "51bfcb23e0708db29001e977", indextest.Sample(60000, 0)},
		{"too deep for a summary", "bbf87ed56acf4c120221ce12", strings.Repeat("<a>", 65) + strings.Repeat("<b>x</b>", 2000) + strings.Repeat("</a>", 65)},
		{"few nodes and much text", "9492b59544e567aa8ba530c8", "<a>" + strings.Repeat("tin and lead ", 5000) + "</a>"},
	} {
		sum := sha256.Sum256(indextest.Build(t, c.xml))
		if got := fmt.Sprintf("%x", sum[:12]); got != c.digest {
			t.Errorf("%s: got %s, want %s", c.name, got, c.digest)
		}
	}
}
