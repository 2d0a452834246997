package milp

// A round of cuts: which rows are tried, and which of their cuts are kept. Package rowcut derives them.

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/model"
)

const (
	// A round adds at most mostCuts cuts. Each is at least leastDepth deep, and not too like a deeper one.
	mostCuts   = 100
	leastDepth = 1e-4
	mostCosine = 0.8
	// The cuts of a round have at most one entry for every so many of the program, plus spareEntries.
	entriesPerCutEntry = 4
	spareEntries       = 300
	// It tries at most mostTableauRows, and spends about so much on those and on cliques for each entry of the program.
	mostTableauRows = 60
	tableauWork     = 200
	cliqueWork      = 200
)

// cut is a violated row.
type cut struct {
	row
	depth float64
}

// addCuts reports whether it has found cuts, or fixed a variable on the way.
func (s *Search) addCuts() bool {
	var found []cut
	offer := func(family string, r rowcut.Row) {
		r, binding := r.Tightened(s.solver)
		s.work.Spend(budget.Append * int64(len(r.Items)))
		if depth := s.point.Depth(r); binding && depth > leastDepth {
			found = append(found, cut{row{Row: r, family: family}, depth})
		}
	}
	fixed := len(s.solver.Trail())
	s.separateRows(offer)
	s.separateTableau(offer)
	s.separateCliques(offer)
	chosen := s.selectCuts(found)
	if len(chosen) > 0 {
		s.dropIdleCuts(idleRounds)
	}
	for _, r := range chosen {
		s.add(r)
	}
	return len(chosen) > 0 || len(s.solver.Trail()) > fixed
}

// separateRows looks for covers and rounding cuts in each row of the program.
func (s *Search) separateRows(offer func(string, rowcut.Row)) {
	for _, r := range s.rows {
		if !r.IsWorthCutting(s.point, s.work) || s.work.Cancelled() {
			continue
		}
		for _, side := range r.Sides() {
			if c, ok := side.Cover(s.point, s.work); ok {
				offer("cover", c)
			}
			if r.family != "" {
				continue
			}
			if c, ok := side.Rounded(s.point, s.work); ok {
				offer("rounding", c)
			}
		}
	}
}

// separateTableau rounds the rows of the tableau of the most fractional variables.
func (s *Search) separateTableau(offer func(string, rowcut.Row)) {
	vars := slices.DeleteFunc(slices.Clone(s.vars), func(v model.Var) bool { return !s.point.IsFractional(v) })
	slices.SortStableFunc(vars, func(u, v model.Var) int { return cmp.Compare(math.Abs(s.point[u]-0.5), math.Abs(s.point[v]-0.5)) })
	scratch, work := make([]int64, s.solver.Len()), s.work.Overdraft().Sub(tableauWork*s.entries)
	for _, v := range vars[:min(len(vars), mostTableauRows)] {
		var multiples []rowcut.Multiple
		for k, multiplier := range s.lp.Combination(int(s.column[v]), work) {
			if share := multiplier - math.Round(multiplier); math.Abs(share) > 1e-11 { // whole multiples change no cut
				multiples = append(multiples, rowcut.Multiple{Row: s.rows[k].Row, Share: share})
			}
		}
		if c, ok := rowcut.Gomory(multiples, s.point, scratch, work); ok {
			offer("gomory", c)
		}
		if work.Exhausted() {
			return
		}
	}
}

// separateCliques begins elsewhere in each round.
func (s *Search) separateCliques(offer func(string, rowcut.Row)) {
	first := len(s.values) * len(s.vars) / (2 * lookBack)
	rowcut.Cliques(s.solver, s.vars, first, s.point, s.work.Sub(cliqueWork*s.entries), func(c rowcut.Row) { offer("clique", c) })
}

// selectCuts returns the deepest cuts that point in different directions.
func (s *Search) selectCuts(found []cut) (chosen []row) {
	slices.SortStableFunc(found, func(a, b cut) int { return cmp.Compare(b.depth, a.depth) })
	unit, room := make([]float64, s.solver.Len()), s.entries/entriesPerCutEntry+spareEntries
	var norms []float64
	for _, c := range found {
		if len(chosen) == mostCuts || room <= 0 {
			break
		}
		norm, alike := c.Norm(), false
		for _, item := range c.Items {
			unit[item.Lit.Var()] = float64(item.Lit.Sign()*item.Weight) / norm
		}
		for k := 0; k < len(chosen) && !alike; k++ {
			var product float64
			for _, item := range chosen[k].Items {
				product += unit[item.Lit.Var()] * float64(item.Lit.Sign()*item.Weight)
			}
			alike = product > mostCosine*norms[k]
			s.work.Spend(budget.Add * int64(len(chosen[k].Items)))
		}
		for _, item := range c.Items {
			unit[item.Lit.Var()] = 0
		}
		if !alike {
			chosen, norms, room = append(chosen, c.row), append(norms, norm), room-int64(len(c.Items))
		}
	}
	return chosen
}
