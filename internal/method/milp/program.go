package milp

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/model"
)

// row is a row of the program.
type row struct {
	rowcut.Row
	family string // of a cut; empty for a row of the model
	isLazy bool   // it joins the program only once it is violated
	idle   int    // rounds for which a cut has been slack
}

// program is the linear program over the variables that were free when it was built.
type program struct {
	lp       *simplex.LP
	rows     []row       // those of lp
	waiting  []row       // the lazy rows that have not joined
	vars     []model.Var // by column
	column   []int32     // by variable
	constant int64       // of the objective
	entries  int64

	point   rowcut.Point
	ones    []float64 // by column
	reduced []float64
}

// build makes the program anew from some rows, at level 0. If there was one before, they begin with its own, and it gives the basis.
func (s *Search) build(rows []row) {
	n := s.solver.Len()
	p := &program{column: make([]int32, n), point: make(rowcut.Point, n)}
	for v := range model.Var(n) {
		value := s.solver.Value(v.Lit(true))
		p.column[v], p.point[v] = -1, indicator(value == core.Yes)
		if value == core.Unknown {
			p.column[v], p.vars = int32(len(p.vars)), append(p.vars, v)
		}
	}
	cost := make([]float64, len(p.vars))
	for _, t := range s.objective {
		if j := p.column[t.I]; j >= 0 {
			cost[j] = float64(t.Coef)
		} else if p.point[t.I] == 1 {
			p.constant += t.Coef
		}
	}
	p.ones, p.reduced = slices.Repeat([]float64{1}, len(cost)), make([]float64, len(cost))
	p.lp = simplex.New(cost, make([]float64, len(cost)), p.ones)
	var kept []int
	for k, r := range rows {
		tightened, binding := r.Tightened(s.solver)
		r.Row = tightened
		if binding && r.isLazy {
			p.waiting = append(p.waiting, r)
		} else if binding {
			p.add(r)
			kept = append(kept, k)
		}
	}
	if old := s.program; old != nil {
		p.lp.Inherit(old.lp, arrays.Map(p.vars, func(v model.Var) int { return int(old.column[v]) }), kept)
	}
	s.work.Spend(budget.Search * (p.entries + int64(n)))
	s.program = p
}

// add appends a row whose variables all have columns.
func (p *program) add(r row) {
	out, side := simplex.Row{Lower: math.Inf(-1)}, r.Capacity
	for _, item := range r.Items {
		out.Index = append(out.Index, p.column[item.Lit.Var()])
		out.Value = append(out.Value, float64(item.Lit.Sign()*item.Weight))
		side += min(0, item.Lit.Sign()*item.Weight)
	}
	out.Upper = float64(side)
	if r.IsEqual {
		out.Lower = out.Upper
	}
	p.lp.AddRow(out)
	p.rows, p.entries = append(p.rows, r), p.entries+int64(len(r.Items))
}

// dropIdleCuts counts the last solve as a round, and removes the cuts that have been slack for more than some rounds.
func (p *program) dropIdleCuts(rounds int) {
	kept := p.rows[:0]
	p.lp.DropRows(func(k int) bool {
		r := p.rows[k]
		r.idle++
		if r.family == "" || p.lp.Binding(k) {
			r.idle = 0
		}
		if r.idle <= rounds {
			kept = append(kept, r)
		} else {
			p.entries -= int64(len(r.Items))
		}
		return r.idle > rounds
	})
	p.rows = kept
}

// solve follows the trail, and stops once the bound exceeds the limit.
func (p *program) solve(solver *core.Solver, limit int64, work *budget.Budget) simplex.Status {
	for j, v := range p.vars {
		value := solver.Value(v.Lit(true))
		p.lp.SetBounds(j, indicator(value == core.Yes), indicator(value != core.No))
	}
	for {
		status := p.lp.Solve(work, p.cutoff(limit))
		for j, v := range p.vars {
			p.point[v] = p.lp.Value(j)
		}
		work.Spend(budget.Append*int64(len(p.vars)+len(p.waiting)) + p.entries)
		if status != simplex.Optimal || !p.admitViolated() {
			return status
		}
	}
}

// admitViolated adds the waiting rows that the solution violates, and reports whether there were any.
func (p *program) admitViolated() bool {
	before := len(p.rows)
	p.waiting = slices.DeleteFunc(p.waiting, func(r row) bool {
		isViolated := p.point.Depth(r.Row) > rowcut.Integral
		if isViolated {
			r.isLazy = false
			p.add(r)
		}
		return isViolated
	})
	return len(p.rows) > before
}

// cutoff returns the value of the program beyond which no point improves, with a margin for the dual row.
func (p *program) cutoff(limit int64) float64 {
	const margin = 1e-7
	if limit == bound.Infinite {
		return simplex.NoCutoff
	}
	value := float64(limit - p.constant)
	return value + margin*(1+math.Abs(value))
}

// dualRow fills r with what the last solve proves everywhere.
func (p *program) dualRow(status simplex.Status, r *bound.DualRow) *bound.DualRow {
	r.Refutes = status == simplex.Infeasible
	r.Constant = p.lp.SafeRow(p.ones, p.reduced, r.Refutes)
	if !r.Refutes {
		r.Constant = math.Nextafter(r.Constant+math.Nextafter(float64(p.constant), math.Inf(-1)), math.Inf(-1))
	}
	for j, reduced := range p.reduced {
		r.Add(p.vars[j], reduced)
	}
	return r
}

func (p *program) isWhole() bool { return !slices.ContainsFunc(p.vars, p.point.IsFractional) }

// agrees reports whether the solution has the values of the trail.
func (p *program) agrees(solver *core.Solver) bool {
	return !slices.ContainsFunc(p.vars, func(v model.Var) bool {
		value := solver.Value(v.Lit(true))
		return value != core.Unknown && p.point.Of(v.Lit(value == core.No)) > 2*rowcut.Integral
	})
}

// Size implements [bound.Linear].
func (s *Search) Size() bound.Size {
	size := bound.Size{Cuts: map[string]int{}}
	if s.program != nil {
		size.Columns, size.Rows = len(s.vars), len(s.rows)
		for _, r := range s.cuts {
			size.Cuts[r.family]++
		}
	}
	return size
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
