package parens

import "encoding/binary"

// Copy writes the parentheses from..to-1 of another tree, a word at a time.
func (w *Writer) Copy(words []byte, from, to int) {
	for from < to {
		count := min(64-from&63, 64-int(w.used), to-from)
		bits := binary.LittleEndian.Uint64(words[from>>6*8:]) >> (from & 63)
		w.pending |= bits & (1<<count - 1) << w.used
		from, w.used = from+count, w.used+uint(count)
		if w.used == 64 {
			w.flush()
		}
	}
}
