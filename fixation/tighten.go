package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// tightenRule lowers the weights of a linear row with one side, sum a_j y_j <= b
// over literals. With the excess e = sum a_j - b, the row holds once a literal of
// weight e is false, so
//
//	a_j > e  gives  a_j := e and b := b - (a_j - e),
//
// which turns a big M into the least that serves. The row is then divided by the
// divisor of its weights, and b rounded down. Where no two literals fit, it
// becomes sum y_j <= 1. It keeps every feasible point, and cuts off fractional ones.
func tightenRule(s *scope, i int) []proof.Step {
	r := &s.rows[i]
	if !r.plain || r.heaviest <= 1 || len(r.Terms) < 2 || !r.isOneSided() || s.penaltiesReturn {
		return nil
	}
	s.work.Spend(times(len(r.Terms), tightenedTermTicks))
	raise := r.Upper != model.NoUpper
	capacity, _ := r.capacity(raise)
	excess := r.most - r.least - capacity
	if excess <= 0 || r.heaviest > capacity {
		return nil
	}
	to := r.overLiterals(raise, 0, capacity)
	sorted := slices.Sorted(slices.Values(to.Weights))
	var divisor int64
	for k, weight := range to.Weights {
		to.Weights[k] = min(weight, excess)
		to.Sides[1] -= weight - to.Weights[k]
		divisor = model.GCD(divisor, to.Weights[k])
	}
	for k := range to.Weights {
		to.Weights[k] /= divisor
	}
	to.Sides[1] /= divisor
	if sorted[0]+sorted[1] > capacity {
		to = atMostOne(to.Literals)
	} else if to.Sides[1] == capacity {
		return nil
	}
	return []proof.Step{{By: proof.ByTightening, KeepsAll: true, Row: i + 1, Becomes: to}}
}

// overLiterals returns a linear row, with new sides, over the literals that raise it or over those that lower it.
func (r *row) overLiterals(raise bool, lower, upper int64) *proof.LinearRow {
	to := &proof.LinearRow{Sides: [2]int64{lower, upper}}
	for _, t := range r.Terms {
		to.Literals = append(to.Literals, t.I.Lit(t.Coef > 0 == raise))
		to.Weights = append(to.Weights, abs(t.Coef))
	}
	return to
}

func atMostOne(lits []model.Lit) *proof.LinearRow {
	return &proof.LinearRow{Literals: lits, Weights: slices.Repeat([]int64{1}, len(lits)), Sides: [2]int64{0, 1}}
}
