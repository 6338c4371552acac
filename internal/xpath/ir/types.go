package ir

//revive:disable:exported Each of these is the method of Expr.

func (*NumberLiteral) Type() Type  { return Number }
func (*StringLiteral) Type() Type  { return String }
func (*BooleanLiteral) Type() Type { return Boolean }
func (e *Variable) Type() Type     { return e.Of }
func (*Root) Type() Type           { return NodeSet }
func (*ContextNode) Type() Type    { return NodeSet }
func (*Position) Type() Type       { return Number }
func (*Size) Type() Type           { return Number }
func (e *Convert) Type() Type      { return e.To }
func (*Negate) Type() Type         { return Number }
func (*Arithmetic) Type() Type     { return Number }
func (*Logic) Type() Type          { return Boolean }
func (*Not) Type() Type            { return Boolean }
func (*Compare) Type() Type        { return Boolean }
func (*SetCompare) Type() Type     { return Boolean }
func (*CompareChain) Type() Type   { return Boolean }
func (e *Call) Type() Type         { return e.Result }
func (*Union) Type() Type          { return NodeSet }
func (*Path) Type() Type           { return NodeSet }
func (*Filter) Type() Type         { return NodeSet }
func (e *Once) Type() Type         { return e.X.Type() }
func (*Column) Type() Type         { return NodeSet }
func (e *Subject) Type() Type      { return e.Of }
func (e *Shared) Type() Type       { return e.X.Type() }

func (e *Sweep) Type() Type {
	if e.Left == nil {
		return Number
	}
	return Boolean
}
