package fixation

import "uqp-presolve.example/uqp/model"

// row is a row with the ties substituted, as of the last call of refreshRows.
type row struct {
	model.Row
	source  *model.Row // as it entered the run, or was last rewritten
	dropped bool
	stale   bool       // it is among the editor's staleRows
	spans   *spanIndex // the ledger's; nil until the log needs it
	seenBy  uint64     // the row rules that have looked at it, as bits

	plain       bool  // it is linear and not rounded
	least, most int64 // the sums of its negative and of its positive coefficients
	heaviest    int64 // the greatest size of one
}

func newRow(now model.Row, source *model.Row) row {
	r := row{Row: now, source: source, plain: now.Exact == nil && now.Linear()}
	for _, t := range r.Terms {
		r.least, r.most = r.least+min(0, t.Coef), r.most+max(0, t.Coef)
		r.heaviest = max(r.heaviest, abs(t.Coef))
	}
	return r
}

// capacity returns how far the row may rise from its least value, or else fall from its greatest, if it has that side.
func (r *row) capacity(raise bool) (room int64, bounded bool) {
	switch {
	case raise && r.Upper != model.NoUpper:
		return r.Upper - r.least, true
	case !raise && r.Lower != model.NoLower:
		return r.most - r.Lower, true
	}
	return 0, false
}

func (r *row) isOneSided() bool { return (r.Lower == model.NoLower) != (r.Upper == model.NoUpper) }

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
