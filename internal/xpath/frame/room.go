package frame

import (
	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/xpath/room"
)

// MakeRoom abandons the evaluation if some bytes that it is about to take do not
// fit under a cap on the address space. It asks once small amounts have added up.
func (f *Frame) MakeRoom(bytes int) {
	f.unasked += bytes
	if f.unasked >= room.Step {
		f.askForRoom()
	}
}

func (f *Frame) askForRoom() {
	bytes := f.unasked
	f.unasked = 0
	if err := room.Check(bytes); err != nil {
		fault.Fail(err)
	}
}
