package syntax

import (
	"fmt"
	"math"
)

// A signature says how a function is called.
type signature struct {
	result           Type
	minArgs, maxArgs int
	needsNodes       bool // the argument, if given, must be a node-set
}

const unbounded = math.MaxInt

var functions = map[string]signature{
	// The core library of XPath 1.0.
	"last":             {NumberType, 0, 0, false},
	"position":         {NumberType, 0, 0, false},
	"count":            {NumberType, 1, 1, true},
	"id":               {NodeSetType, 1, 1, false},
	"local-name":       {StringType, 0, 1, true},
	"namespace-uri":    {StringType, 0, 1, true},
	"name":             {StringType, 0, 1, true},
	"string":           {StringType, 0, 1, false},
	"concat":           {StringType, 2, unbounded, false},
	"starts-with":      {BooleanType, 2, 2, false},
	"contains":         {BooleanType, 2, 2, false},
	"substring-before": {StringType, 2, 2, false},
	"substring-after":  {StringType, 2, 2, false},
	"substring":        {StringType, 2, 3, false},
	"string-length":    {NumberType, 0, 1, false},
	"normalize-space":  {StringType, 0, 1, false},
	"translate":        {StringType, 3, 3, false},
	"boolean":          {BooleanType, 1, 1, false},
	"not":              {BooleanType, 1, 1, false},
	"true":             {BooleanType, 0, 0, false},
	"false":            {BooleanType, 0, 0, false},
	"lang":             {BooleanType, 1, 1, false},
	"number":           {NumberType, 0, 1, false},
	"sum":              {NumberType, 1, 1, true},
	"floor":            {NumberType, 1, 1, false},
	"ceiling":          {NumberType, 1, 1, false},
	"round":            {NumberType, 1, 1, false},

	// From XPath 2.0.
	"lower-case":  {StringType, 1, 1, false},
	"upper-case":  {StringType, 1, 1, false},
	"ends-with":   {BooleanType, 2, 2, false},
	"matches":     {BooleanType, 2, 3, false},
	"replace":     {StringType, 3, 4, false},
	"string-join": {StringType, 1, 2, false},
	"exists":      {BooleanType, 1, 1, false},
	"empty":       {BooleanType, 1, 1, false},
	"abs":         {NumberType, 1, 1, false},
	"min":         {NumberType, 1, 1, false},
	"max":         {NumberType, 1, 1, false},
	"avg":         {NumberType, 1, 1, false},
}

// arity says in words how many arguments the function takes.
func (s signature) arity() string {
	switch {
	case s.maxArgs == 0:
		return "no arguments"
	case s.maxArgs == 1 && s.minArgs == 0:
		return "at most 1 argument"
	case s.maxArgs == 1:
		return "1 argument"
	case s.maxArgs == unbounded:
		return fmt.Sprintf("at least %d arguments", s.minArgs)
	case s.maxArgs == s.minArgs:
		return fmt.Sprintf("%d arguments", s.minArgs)
	default:
		return fmt.Sprintf("%d or %d arguments", s.minArgs, s.maxArgs)
	}
}
