package fixation

import (
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// row is a row of the original model with the ties substituted, as of the last
// call of refreshRows.
type row struct {
	model.Row
	dropped bool
	spans   *spanIndex // nil until the log needs it
}

// locks says which flips of a variable may break a row. They err on the safe
// side between refreshes.
type locks uint8

const (
	raising locks = 1 << iota
	lowering
	inRow
)

// as returns the locks that a variable passes to the literal which replaces it.
func (k locks) as(l model.Lit) locks {
	if l.Positive() {
		return k
	}
	return k&inRow | k&raising<<1 | k&lowering>>1
}

// bar reports whether flipping the variable of l, where l holds, may break a row.
func (k locks) bar(l model.Lit) bool { return k.as(l)&lowering != 0 }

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

func (s *presolver) liveRows() []int {
	var live []int
	for i := range s.rows {
		if !s.rows[i].dropped {
			live = append(live, i)
		}
	}
	return live
}

// refreshRows substitutes the ties into the rows, and settles each row that is
// left without variables. It reports whether anything changed.
func (s *presolver) refreshRows() bool {
	if !s.rowsStale {
		return false
	}
	before, changed := s.reductions, false
	for _, i := range s.liveRows() {
		r, stale := &s.rows[i], false
		r.variables(func(v model.Var) { stale = stale || s.vertices[v].gone })
		if stale {
			r.variables(func(v model.Var) {
				if l := s.resolve(v.Lit(true)); l >= 0 {
					s.touch(l.Var())
				}
			})
			// Starting from the original makes a rounded row independent of the order of the ties.
			original := row{Row: s.original.Rows[i]}
			original.variables(func(v model.Var) { s.image[v] = s.resolve(v.Lit(true)) })
			r.Row, r.spans, changed = original.Substitute(s.image), nil, true
		}
		if empty := len(r.Terms) == 0 && r.Exact == nil; !s.infeasible && (empty || r.Lower > r.Upper) {
			holds := r.Lower <= 0 && 0 <= r.Upper
			s.apply(proof.Step{Rule: "rows", By: proof.ByRow, KeepsAll: true, Row: i + 1, Redundant: holds, Infeasible: !holds})
		}
	}
	s.relock()
	s.rowsStale = false
	return changed || s.reductions > before
}

func (s *presolver) relock() {
	if len(s.rows) == 0 {
		return
	}
	for v := range s.vertices {
		s.vertices[v].locks = 0
	}
	for _, i := range s.liveRows() {
		r := &s.rows[i]
		base, towards := inRow, locks(0) // towards is what a positive coefficient locks
		if r.Exact != nil {
			base |= raising | lowering
		}
		if r.Upper != model.NoUpper {
			towards |= raising
		}
		if r.Lower != model.NoLower {
			towards |= lowering
		}
		r.variables(func(v model.Var) { s.vertices[v].locks |= base })
		for _, t := range r.Terms {
			k := towards.as(t.I.Lit(t.Coef > 0))
			s.vertices[t.I].locks |= k
			s.vertices[t.J].locks |= k
		}
	}
}
