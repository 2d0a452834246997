package fixation

import (
	"encoding/json"
	"math"

	"uqp-presolve.example/uqp/internal/bound/cycle"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// cycleBase is the work that a part of any size may get.
const cycleBase = 900 * ms

// cycleWork is the allowance of the rule. A tree search that follows solves the same program itself.
func cycleWork(e extent) int64 {
	switch {
	case e.effort == Max:
		return 25*budget.Second + 2*ms*e.variables
	case e.beforeSearch:
		return 0
	}
	return max(cycleBase, 1200_000*e.variables)
}

// cycleRule ties the ends of each edge of the spin graph that has one value at
// every point better than the incumbent. With a bound B from the cycle
// relaxation and a reduced cost r,
//
//	B + |r| >= f(incumbent)  decides the edge,
//
// and so does a bound that reaches f(incumbent) when the other value is assumed.
// Only ties that the incumbent satisfies are kept, so one optimum survives. With
// "as good as" for "better than", all do. See package cycle.
func cycleRule(p *part, work *budget.Budget) []*claim {
	options := cycle.Options{KeepAll: p.keepAll(), Seed: p.s.Seed, Patience: 6}
	if p.effort() == Max {
		options.Patience = 20
	} else {
		work = work.Sub(max(cycleBase, 2*ms*int64(len(p.vars))))
	}
	if work.Left() < 20_000*p.size || !p.shrunkSince(p.s.cycledAt) {
		return nil
	}
	m := p.model(work)
	if len(p.s.Only) == 0 && !sparseEnough(m, p.effort()) || p.incumbent(work) == nil {
		return nil
	}
	found := cycle.Deduce(m, p.point, options, work)
	if p.point = found.Point; len(found.Ties) == 0 {
		return nil
	}
	step := proof.Step{By: proof.ByCycle, KeepsAll: p.keepAll(), Ties: found.Ties, Incumbent: incumbentLits(p.point)}
	if p.logging() {
		step.Certificate, _ = json.Marshal(found.Certificate) // it holds nothing but integers
	}
	return []*claim{{Step: step}}
}

// shrunkSince reports whether the part has lost a tenth of its variables
// since a rule noted its size. Before that a new relaxation would end like the old.
func (p *part) shrunkSince(sizes []int32) bool {
	if last := int(sizes[p.vars[0]]); last > 0 && 10*len(p.vars) > 9*last {
		return false
	}
	for _, v := range p.vars {
		sizes[v] = int32(len(p.vars))
	}
	return true
}

// sparseEnough reports whether the relaxation is likely to pay. Heavy products
// weaken its bound, and light ones still make it slow.
func sparseEnough(m *model.Model, effort Effort) bool {
	n := float64(m.Len())
	heavy, all := 4.0, 6.0
	if effort == Max {
		heavy, all = 6, 50
	}
	heavy = min(heavy, max(2, n/40)) // on a small model the semidefinite rule is faster
	return heavyProducts(m) <= heavy*n && float64(model.CountProducts(m.Objective)) <= all*n
}

// heavyProducts counts the products as far as their weights matter: k of equal
// weight count k, whatever much lighter ones lie beside them. A term of a row counts a quarter.
func heavyProducts(m *model.Model) float64 {
	var sum, squares, inRows float64
	for _, t := range m.Objective {
		if w := math.Abs(float64(t.Coef)); t.I != t.J {
			sum, squares = sum+w, squares+w*w
		}
	}
	for i := range m.Rows {
		inRows += float64(len(m.Rows[i].Terms)) / 4
	}
	return sum*sum/max(squares, 1) + inRows
}
