package format

import "encoding/binary"

var le = binary.LittleEndian

func u16(b []byte, at int) int { return int(le.Uint16(b[at:])) }
func u32(b []byte, at int) int { return int(le.Uint32(b[at:])) }

func append16(b []byte, v int) []byte { return le.AppendUint16(b, uint16(v)) }
func append32(b []byte, v int) []byte { return le.AppendUint32(b, uint32(v)) }

// cut removes size bytes from the front of *data and returns them.
func cut(data *[]byte, size int) []byte {
	front := (*data)[:size:size]
	*data = (*data)[size:]
	return front
}

// A Column is an array of unsigned numbers of 1, 2 or 4 bytes. One that is left
// out has width 0.
type Column struct {
	Data  []byte
	Width int
}

// WidthOf returns the width of a column that holds numbers up to largest.
func WidthOf(largest int) int {
	switch {
	case largest < 1<<8:
		return 1
	case largest < 1<<16:
		return 2
	}
	return 4
}

// At returns number i.
func (c *Column) At(i int) int {
	switch c.Width {
	case 1:
		return int(c.Data[i])
	case 2:
		return u16(c.Data, 2*i)
	}
	return u32(c.Data, 4*i)
}

// Put sets number i.
func (c *Column) Put(i, v int) { AppendNumber(c.Data[i*c.Width:][:0:c.Width], c.Width, v) }

// AppendNumber appends v to a column of the given width.
func AppendNumber(b []byte, width, v int) []byte {
	switch width {
	case 1:
		return append(b, byte(v))
	case 2:
		return append16(b, v)
	}
	return append32(b, v)
}
