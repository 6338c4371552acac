package corpus

import (
	"strings"
	"testing"
)

func TestFraction(t *testing.T) {
	const whole = `<site><regions><asia><i>1</i><i>2</i><i>3</i></asia><europe/></regions><people> <p><q/></p> <p/> </people></site>`
	const want = `<site><regions><asia><i>1</i><i>2</i></asia><europe/></regions><people> <p><q/></p> </people></site>`
	var got strings.Builder
	if err := Fraction(&got, []byte(whole), 2); err != nil || got.String() != want {
		t.Errorf("got %s, %v", &got, err)
	}
}
