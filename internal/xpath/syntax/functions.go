package syntax

import (
	"fmt"
	"math"
)

// A Library has the functions that a query may call, by name.
type Library map[string]Signature

// A Signature is what the parser needs to know of a function.
type Signature struct {
	MinArgs, MaxArgs int
}

// Unbounded is the MaxArgs of a function that takes any number of arguments.
const Unbounded = math.MaxInt

// arity says in words how many arguments the function takes.
func (s Signature) arity() string {
	switch {
	case s.MaxArgs == 0:
		return "no arguments"
	case s.MaxArgs == 1 && s.MinArgs == 0:
		return "at most 1 argument"
	case s.MaxArgs == 1:
		return "1 argument"
	case s.MaxArgs == Unbounded:
		return fmt.Sprintf("at least %d arguments", s.MinArgs)
	case s.MaxArgs == s.MinArgs:
		return fmt.Sprintf("%d arguments", s.MinArgs)
	case s.MaxArgs > s.MinArgs+1:
		return fmt.Sprintf("%d to %d arguments", s.MinArgs, s.MaxArgs)
	default:
		return fmt.Sprintf("%d or %d arguments", s.MinArgs, s.MaxArgs)
	}
}
