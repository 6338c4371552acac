package fault

// The faults below have a remedy that differs from layer to layer: a key of the
// bindings in SQL, a flag in the command. Find one with errors.As.

// An UnboundVariable is a variable of a query that the bindings lack.
type UnboundVariable struct{ Name string }

func (e *UnboundVariable) Error() string { return "the variable $" + e.Name + " is not bound" }

// An UnboundPrefix is a prefix of a query that the bindings lack, and that the
// document does not declare in exactly one way.
type UnboundPrefix struct{ Prefix string }

func (e *UnboundPrefix) Error() string { return "the prefix " + e.Prefix + " is not bound" }
