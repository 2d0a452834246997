package fixation

import "uqp-presolve.example/uqp/model"

// row is a row with the ties substituted, as of the last call of refreshRows.
type row struct {
	model.Row
	source  *model.Row // as it entered the run
	dropped bool
	spans   *spanIndex // the ledger's; nil until the log needs it
}

// locks says which flips of a variable may break a row. They err on the safe
// side between refreshes.
type locks uint8

const (
	raising locks = 1 << iota
	lowering
	inRow
)

// passedTo returns the locks that a variable passes to the literal which replaces it.
func (k locks) passedTo(l model.Lit) locks {
	if l.Positive() {
		return k
	}
	return k&inRow | k&raising<<1 | k&lowering>>1
}

// forbidFlip reports whether flipping the variable of l, where l holds, may break a row.
func (k locks) forbidFlip(l model.Lit) bool { return k.passedTo(l)&lowering != 0 }

// variables calls visit for each variable of the row, perhaps more than once.
func (r *row) variables(visit func(model.Var)) {
	for _, t := range r.Terms {
		visit(t.I)
		visit(t.J)
	}
	if r.Exact != nil {
		for _, t := range r.Exact.Terms {
			visit(t.I)
			visit(t.J)
		}
	}
}
