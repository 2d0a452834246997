package cycle

// A certificate holds the duals of each program that proved something, rounded
// to multiples of a power of two. Rounding a multiplier by d changes the bound
// by at most d times the greatest slack of its row. That loss is taken from the
// safe bound before anything is concluded, so the exact check cannot fail.

import (
	"math"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// gridMargin is the number of bits by which the loss from rounding stays below the grain.
const gridMargin = 10

// refutationBits is the size of the greatest multiplier in a proof of infeasibility.
const refutationBits = 48

// cutBytes is about the memory of a cut in a certificate.
const cutBytes = 100

// recorder writes a certificate.
type recorder struct {
	proof.CycleCertificate
	index map[*Cut]int64
}

// grid returns the shift for the present duals, and the most that rounding them
// to it can lose, which is infinite when they do not fit an int64.
func (p *program) grid() (shift int, loss float64) {
	slack, most := 1.0, 1.0
	for row := range p.lp.Rows() {
		if dual := math.Abs(p.lp.Dual(row)); dual != 0 {
			slack, most = slack+p.greatestSlack(row, p.lp.Dual(row)), max(most, dual)
		}
	}
	room := 61 - math.Ilogb(most)
	if shift = min(room, max(0, math.Ilogb(slack/float64(p.grain))+gridMargin)); shift < 0 {
		return 0, math.Inf(1)
	}
	return shift, math.Ldexp(slack, -shift) + math.Abs(p.bound)*0x1p-50
}

// discount lowers the bound to what the rounded duals prove, and returns their shift.
func (p *program) discount(work *budget.Budget) int {
	if p.closed() {
		p.lp.Solve(work, p.target()+float64(p.grain)/64) // a solve that stops at the cutoff may have no margin
	}
	p.bound = p.lp.SafeBound(p.reduced)
	shift, loss := p.grid()
	p.bound -= loss
	return shift
}

// evidence discounts the bound, and returns its certificate.
func (p *program) evidence(work *budget.Budget) *bound.Evidence {
	r := recorder{index: map[*Cut]int64{}}
	if !math.IsInf(p.bound, 1) || !r.refute(p) {
		r.record(p, p.discount(work), nil)
	}
	return r.evidence()
}

func (r *recorder) evidence() *bound.Evidence {
	return &bound.Evidence{By: "sum", Certificate: r.CycleCertificate, Bytes: cutBytes * len(r.Cuts)}
}

func (p *program) greatestSlack(row int, dual float64) float64 {
	if row >= p.firstCut {
		return float64(len(p.pool.At(row).Index))
	}
	r, slack := &p.model.Rows[row], 0.0
	for _, t := range r.Terms {
		slack += 6 * math.Abs(float64(t.Coef))
	}
	if side, ok := shape.PricedSide(r, dual); ok {
		slack += 2 * math.Abs(float64(side))
	}
	return slack
}

// record adds a step with the present duals. As in the safe bound, one of the wrong sign counts as zero.
func (r *recorder) record(p *program, shift int, assume []model.Lit) {
	r.add(p, proof.CycleStep{Assume: assume, Shift: uint8(shift)}, shift, p.lp.Dual)
}

// refute adds the step that shows the program infeasible, unless rounding its multipliers could spoil that.
func (r *recorder) refute(p *program) bool {
	multipliers, margin := p.lp.Refutation()
	slack, most := 1.0, math.SmallestNonzeroFloat64
	for row, y := range multipliers {
		if y != 0 {
			slack, most = slack+p.greatestSlack(row, y), max(most, math.Abs(y))
		}
	}
	shift := refutationBits - math.Ilogb(most)
	if !(margin > math.Ldexp(slack, -shift)) {
		return false
	}
	r.add(p, proof.CycleStep{RowsAlone: true}, shift, func(row int) float64 { return multipliers[row] })
	return true
}

func (r *recorder) add(p *program, step proof.CycleStep, shift int, dualOf func(row int) float64) {
	for row := range p.lp.Rows() {
		dual := dualOf(row)
		multiplier := int64(math.Round(math.Ldexp(dual, shift)))
		switch {
		case multiplier == 0:
		case row < p.firstCut:
			if _, ok := shape.PricedSide(&p.model.Rows[row], dual); ok {
				step.Rows = append(step.Rows, [2]int64{int64(row), multiplier})
			}
		case multiplier > 0:
			step.Cuts = append(step.Cuts, [2]int64{r.name(p.graph, p.pool.At(row)), multiplier})
		}
	}
	r.Steps = append(r.Steps, step)
}

// name returns the index of a cut in the certificate.
func (r *recorder) name(g *graph, c *Cut) int64 {
	index, ok := r.index[c]
	if !ok {
		index = int64(len(r.Cuts))
		r.index[c], r.Cuts = index, append(r.Cuts, g.literals(c))
	}
	return index
}

// literals returns a cut in the model's terms.
func (g *graph) literals(c *Cut) proof.CycleCut {
	out := proof.CycleCut{Clique: c.Clique != nil}
	for _, l := range c.Clique {
		out.Lits = append(out.Lits, (l.Var() - 1).Lit(l.Positive()))
	}
	if out.Clique {
		return out
	}
	vertex, second, positive := g.ends[c.Index[0]][0], g.ends[c.Index[1]], true
	if vertex == second[0] || vertex == second[1] {
		vertex = g.across(c.Index[0], vertex)
	}
	for k, e := range c.Index {
		out.Lits = append(out.Lits, model.Var(vertex-1).Lit(positive))
		vertex, positive = g.across(e, vertex), positive == (c.Value[k] > 0)
	}
	return out
}
