package symtab

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"
)

// values is the input of Compress.
type values struct {
	text []byte
	ends []uint32
}

func valuesOf(list ...string) values {
	var v values
	for _, s := range list {
		v.text = append(v.text, s...)
		v.ends = append(v.ends, uint32(len(v.text)))
	}
	return v
}

// cut divides text into values of 0 to 2*mean bytes.
func cut(rng *rand.Rand, text []byte, mean int) values {
	v := values{text: text}
	for at := 0; at < len(text); {
		at = min(at+rng.IntN(2*mean+1), len(text))
		v.ends = append(v.ends, uint32(at))
	}
	return v
}

// prose returns made-up words, some much more frequent than others.
func prose(rng *rand.Rand, size int) []byte {
	const consonants, vowels = "bcdfghlmnprstvw", "aeiou"
	words := make([][]byte, 10_000)
	for i := range words {
		for range 1 + rng.IntN(4) {
			words[i] = append(words[i], consonants[rng.IntN(len(consonants))], vowels[rng.IntN(len(vowels))])
		}
		words[i] = append(words[i], ' ')
	}
	var text []byte
	for len(text) < size {
		text = append(text, words[rng.IntN(1+rng.IntN(len(words)))]...)
	}
	return text[:size]
}

// noise returns random bytes from first to first+alphabet-1.
func noise(rng *rand.Rand, size, first, alphabet int) []byte {
	text := make([]byte, size)
	for i := range text {
		text[i] = byte(first + rng.IntN(alphabet))
	}
	return text
}

// segment is the output of Compress.
type segment struct {
	table, codes []byte
	ends         []uint32
}

func compress(c *Compressor, v values) segment {
	ends := slices.Clone(v.ends)
	table, codes := c.Compress(v.text, ends)
	return segment{slices.Clone(table), slices.Clone(codes), ends}
}

func (s segment) size() int { return len(s.table) + len(s.codes) }

// span returns the bounds of value i.
func span(ends []uint32, i int) (from, to int) {
	if i > 0 {
		from = int(ends[i-1])
	}
	return from, int(ends[i])
}

// roundTrip compresses v and checks the format, each value and the whole text.
func roundTrip(t *testing.T, c *Compressor, v values) segment {
	t.Helper()
	s := compress(c, v)
	var buf []byte
	count := 0
	for i := range v.ends {
		start, end := span(v.ends, i)
		from, to := span(s.ends, i)
		if buf = Decode(buf[:0], s.table, s.codes, from, to); !bytes.Equal(buf, v.text[start:end]) {
			t.Fatalf("value %d = %.80q, want %.80q", i, buf, v.text[start:end])
		}
		count = to
	}
	if got := Decode(nil, s.table, s.codes, 0, count); !bytes.Equal(got, v.text) {
		t.Fatalf("whole text = %.80q, want %.80q", got, v.text)
	}
	if len(s.table)%8 != 0 || len(s.table) > 30720 && len(s.table) != 32768 || len(s.codes) != (3*count+1)/2+6 {
		t.Fatalf("table of %d bytes, and %d bytes for %d codes", len(s.table), len(s.codes), count)
	}
	symbols := s.table
	if len(symbols) == 32768 {
		if !bytes.HasPrefix(symbols, fullTable(nil)[:2048]) {
			t.Fatalf("full table starts with %x", symbols[:2048])
		}
		for symbols = symbols[2048:]; bytes.HasSuffix(symbols, make([]byte, 8)); {
			symbols = symbols[:len(symbols)-8]
		}
	}
	for symbol := range slices.Chunk(symbols, 8) {
		if len(bytes.TrimRight(symbol, "\x00")) < 2 {
			t.Fatalf("symbol %q is too short", symbol)
		}
	}
	return s
}

// fullTable returns the full form of a short table.
func fullTable(short []byte) []byte {
	table := make([]byte, 32768)
	for b := range 256 {
		table[8*b] = byte(b)
	}
	copy(table[2048:], short)
	return table
}

func TestFormat(t *testing.T) {
	short := []byte("ab\x00\x00\x00\x00\x00\x0012345678")
	codes := []byte{0x00, 0x81, 0x07, 0x01, 0x01, 0, 0, 0, 0, 0, 0} // 0x100, 'x', 0x101
	texts := []string{"ab", "x", "12345678"}
	for to := range len(texts) + 1 {
		for from := range to + 1 {
			want := ">" + strings.Join(texts[from:to], "")
			for _, table := range [][]byte{short, fullTable(short)} {
				for _, room := range []int{0, 100} {
					if got := Decode(append(make([]byte, 0, room), '>'), table, codes, from, to); string(got) != want {
						t.Errorf("codes %d to %d = %q, want %q", from, to, got, want)
					}
				}
			}
		}
	}
}

func TestEdgeCases(t *testing.T) {
	var c Compressor
	for _, list := range [][]string{
		nil, {""}, {"", "", ""}, {"a"}, {"", "ab", ""},
		{strings.Repeat("a", 100_001)},
		{strings.Repeat("ab", maxPiece/2), "", strings.Repeat("\xff\x01", batchSize)},
		slices.Repeat([]string{"a"}, 50_001),
		slices.Repeat([]string{"abcdefgh", "abcdefg", "abc", "defgh", ""}, 999),
		append(make([]string, 100_000), "日本語"),
	} {
		roundTrip(t, &c, valuesOf(list...))
	}
}

func TestNULIsRefused(t *testing.T) {
	defer func() {
		if got := fmt.Sprint(recover()); !strings.Contains(got, "NUL at byte 3") {
			t.Errorf("panic = %s, want one that locates the NUL", got)
		}
	}()
	compress(new(Compressor), valuesOf("ab", "c\x00"))
}

func TestEqualValuesGetEqualCodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	value := string(prose(rng, 5001))
	s := roundTrip(t, new(Compressor), valuesOf(slices.Repeat([]string{value}, 30)...))
	n := int(s.ends[0])
	for k := n; k < int(s.ends[29]); k++ {
		if symbolAt(s.table, s.codes, k) != symbolAt(s.table, s.codes, k%n) {
			t.Fatalf("code %d of value %d differs from the first value's", k%n, k/n)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var c Compressor
	for i := range 200 {
		size := rng.IntN(1 << rng.IntN(19))
		text := noise(rng, size, 1, 1+rng.IntN(255)>>rng.IntN(8))
		if i%3 == 0 {
			text = prose(rng, size)
		}
		roundTrip(t, &c, cut(rng, text, 1<<rng.IntN(16)))
	}
}

func TestRatio(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, tc := range []struct {
		name  string
		input values
		least float64
	}{
		{"prose", cut(rng, prose(rng, 2<<20), 200), 2},
		{"little prose", cut(rng, prose(rng, 16<<10), 200), 1.15},
		{"one phrase", valuesOf(strings.Repeat("the same again, ", 1000)), 4.5},
		{"noise", cut(rng, noise(rng, 16<<10, 1, 255), 200), 0.66},
	} {
		s := roundTrip(t, new(Compressor), tc.input)
		if ratio := float64(len(tc.input.text)) / float64(s.size()); ratio < tc.least {
			t.Errorf("%s: ratio %.2f, want at least %.2f", tc.name, ratio, tc.least)
		}
	}
}

func TestDeterministic(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	v := cut(rng, prose(rng, 1<<20), 50)
	var used Compressor
	compress(&used, cut(rng, noise(rng, 2<<20, 'a', 20), 9))
	for _, c := range []*Compressor{new(Compressor), &used, &used} {
		s := compress(c, v)
		// The sum pins the output across machines. It changes with the training.
		const want uint64 = 0x70c3227cdfa5ad33
		if got := xxh3.Hash(fmt.Append(nil, s)); got != want {
			t.Errorf("output has sum %#x, want %#x", got, want)
		}
	}
}

func TestLongValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	// The halves differ, so a sample of the start alone would not do.
	text := append(bytes.Repeat(prose(rng, 1<<20), 10), noise(rng, 10<<20, '0', 10)...)
	var c Compressor
	s := roundTrip(t, &c, values{text, []uint32{uint32(len(text))}})
	if s.size() > len(text)*6/10 {
		t.Errorf("%d bytes became %d", len(text), s.size())
	}
	if cap(c.codes) > maxKeptCodes {
		t.Errorf("the compressor keeps %d bytes of output", cap(c.codes))
	}
	if got := cap(Decode(nil, s.table, s.codes, 0, int(s.ends[0]))); got > len(text)*101/100 {
		t.Errorf("Decode allocated %d bytes for %d", got, len(text))
	}
}

func TestDecodeStaysInCapacity(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, text := range [][]byte{prose(rng, 50_000), prose(rng, 1<<20), bytes.Repeat([]byte("a"), 50_000)} {
		s := compress(new(Compressor), cut(rng, text, 40))
		for i := range 100 {
			from, to := span(s.ends, i)
			want := Decode(nil, s.table, s.codes, from, to)
			for room := range 8*(to-from) + 20 {
				buf := make([]byte, room+40)
				copy(buf[room:], strings.Repeat("#", 40))
				got := Decode(buf[:0:room], s.table, s.codes, from, to)
				if !bytes.Equal(got, want) || bytes.Count(buf[room:], []byte("#")) != 40 {
					t.Fatalf("room for %d: got %q, want %q; past the capacity: %q", room, got, want, buf[room:])
				}
				if room >= len(want) && cap(got) != room {
					t.Fatalf("%d bytes moved out of room for %d", len(want), room)
				}
			}
		}
	}
}

func TestDecodeDoesNotAllocate(t *testing.T) {
	s := compress(new(Compressor), valuesOf(strings.Repeat("abc", 100)))
	allocs := testing.AllocsPerRun(10, func() {
		var buf [300]byte
		Decode(buf[:0], s.table, s.codes, 0, int(s.ends[0]))
	})
	if allocs != 0 {
		t.Errorf("%v allocations, want none", allocs)
	}
}

// checkTwins compares Decode with the portable decoder.
func checkTwins(t *testing.T, dst, table, codes []byte, from, to int) {
	t.Helper()
	want := make([]byte, 8*(to-from))
	want = want[:expandPortable(want, table, codes, from, to)]
	if got := Decode(dst[:0], table, codes, from, to); !bytes.Equal(got, want) {
		t.Fatalf("codes %d to %d with a table of %d bytes = %x, want %x", from, to, len(table), got, want)
	}
}

func TestDamagedContent(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, size := range []int{0, 7, 8, 9, 5003, 30720, 32767, 32768, 40_000} {
		for _, alphabet := range []int{1, 2, 256} {
			table, codes := noise(rng, size, 0, alphabet), noise(rng, 96, 0, 256)
			if alphabet == 2 {
				clear(table[:min(size, 8)]) // code 0 is intact
			}
			for to := range 61 {
				for from := range to {
					checkTwins(t, make([]byte, rng.IntN(600)), table, codes, from, to)
				}
			}
		}
	}
}

func TestDamagedRangePanics(t *testing.T) {
	codes := make([]byte, 15+6, 100) // ten codes
	for _, r := range [][2]int{
		{0, 11}, {10, 11}, {-1, 3}, {4, 3}, {0, -1}, {-5, -2}, {0, 50},
		{0, math.MaxInt}, {math.MinInt, 1}, {math.MaxInt - 1, math.MaxInt},
	} {
		t.Run(fmt.Sprint(r), func(t *testing.T) {
			defer func() {
				if _, ok := recover().(runtime.Error); !ok {
					t.Error("no bounds error")
				}
			}()
			Decode(make([]byte, 0, 1000), nil, codes, r[0], r[1])
		})
	}
}

func BenchmarkCompress(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, tc := range []struct{ size, mean int }{{16 << 10, 300}, {4 << 20, 300}, {4 << 20, 10}} {
		b.Run(fmt.Sprintf("text=%d/value=%d", tc.size, tc.mean), func(b *testing.B) {
			v := cut(rng, prose(rng, tc.size), tc.mean)
			var c Compressor
			var table, codes []byte
			var ends []uint32
			b.SetBytes(int64(tc.size))
			for b.Loop() {
				ends = append(ends[:0], v.ends...)
				table, codes = c.Compress(v.text, ends)
			}
			b.ReportMetric(float64(tc.size)/float64(len(table)+len(codes)), "ratio")
		})
	}
}

func BenchmarkDecode(b *testing.B) {
	rng := rand.New(rand.NewPCG(8, 8))
	for _, mean := range []int{10, 300} {
		b.Run(fmt.Sprint("value=", mean), func(b *testing.B) {
			s := compress(new(Compressor), cut(rng, prose(rng, 4<<20), mean))
			buf, i := make([]byte, 0, 8<<10), 0
			b.SetBytes(int64(mean))
			for b.Loop() {
				from, to := span(s.ends, i)
				Decode(buf, s.table, s.codes, from, to)
				if i++; i == len(s.ends) {
					i = 0
				}
			}
		})
	}
}
