package ir

//revive:disable:exported Each of these is the method of Expr.

func (*NumberLiteral) Type() Type  { return Number }
func (*StringLiteral) Type() Type  { return String }
func (*BooleanLiteral) Type() Type { return Boolean }
func (e *Variable) Type() Type     { return e.Static.Type }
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
func (e *Call) Type() Type         { return e.Result.Type }
func (*Union) Type() Type          { return NodeSet }
func (*Path) Type() Type           { return NodeSet }
func (*Filter) Type() Type         { return NodeSet }
func (e *Once) Type() Type         { return e.X.Type() }
func (*Column) Type() Type         { return NodeSet }
func (e *Subject) Type() Type      { return e.Of }
func (e *Shared) Type() Type       { return e.X.Type() }
func (e *Local) Type() Type        { return e.Variable.Static.Type }
func (e *Let) Type() Type          { return e.Body.Type() }
func (e *If) Type() Type           { return e.Result.Type }
func (*VariableColumn) Type() Type { return NodeSet }
func (*Join) Type() Type           { return NodeSet }

func (e *Loop) Type() Type {
	if e.Kind == Some {
		return Boolean
	}
	return Sequence
}

func (e *Sweep) Type() Type {
	if e.Left == nil {
		return Number
	}
	return Boolean
}
