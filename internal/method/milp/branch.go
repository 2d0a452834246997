package milp

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/model"
)

// Reliability branching (Achterberg, Koch and Martin, 2005): a variable is scored by the product of what its two
// values add to the bound. The gains are measured by a few pivots until its history can be trusted to predict them.
// Measuring gets no more work than the nodes themselves. The nearer value goes first.

const (
	reliable    = 2 // measurements of each value
	probePivots = 20
	lookahead   = 4 // variables in a row that may fail to beat the best
)

// history holds the gains in the bound, for each unit by which a literal was raised.
type history struct {
	gain, count       []float64 // by literal
	allGain, allCount float64
	measured, solved  int64 // the work of measuring gains, and that of solving nodes

	// The last decision, until its gain is known.
	decided          model.Lit
	distance, before float64
}

func newHistory(n int) history {
	return history{gain: make([]float64, 2*n), count: make([]float64, 2*n), allGain: 1, allCount: 1}
}

func (h *history) record(l model.Lit, gain float64) {
	h.gain[l] += gain
	h.count[l]++
	h.allGain += gain
	h.allCount++
}

// observe takes the value of the first solve after a decision.
func (h *history) observe(value float64, status simplex.Status, gap float64) {
	if gain := value - h.before; h.distance > 0 && status != simplex.Stopped {
		if status != simplex.Optimal {
			gain = gap + max(0, gain)
		}
		h.record(h.decided, max(0, gain)/h.distance)
	}
	h.distance = 0
}

func (h *history) predict(l model.Lit, x rowcut.Point) float64 {
	if h.count[l] == 0 {
		return h.allGain / h.allCount * x.Of(l.Not())
	}
	return h.gain[l] / h.count[l] * x.Of(l.Not())
}

// value is that of the last solution.
func (s *Search) value() float64 { return s.lp.Objective() + float64(s.constant) }

// gap returns what the last solution lacks to close its node, or a stand-in while no point is known.
func (s *Search) gap() float64 {
	if s.limit == bound.Infinite {
		return s.history.allGain / s.history.allCount
	}
	return max(0, float64(s.limit)-s.value())
}

// candidate is a literal to branch on, with the gains where it is true and false.
type candidate struct {
	lit   model.Lit
	gains [2]float64
}

// choose returns the literal to make true first. It is one of the model's, and there is none if all have values.
func (s *Search) choose() (l model.Lit, found bool) {
	h, x := &s.history, s.point
	floor := 1e-4 * (h.allGain/h.allCount + float64(s.step)/100)
	score := func(c candidate) float64 { return max(c.gains[0], floor) * max(c.gains[1], floor) }
	var candidates []candidate
	for _, v := range s.vars {
		if one := v.Lit(true); s.solver.Value(one) == core.Unknown && !s.isAuxiliary(one) {
			l, found = v.Lit(x[v] > 0.5), true
			if x.IsFractional(v) {
				candidates = append(candidates, candidate{l, [2]float64{h.predict(l, x), h.predict(l.Not(), x)}})
			}
		}
	}
	if len(candidates) == 0 {
		return l, found
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(score(b), score(a)) })
	s.work.Spend(int64(budget.Branch*len(s.vars) + budget.Sort*len(candidates)))
	best, idle := candidate{}, 0
	for k, c := range candidates {
		if min(h.count[c.lit], h.count[c.lit.Not()]) < reliable && h.measured <= h.solved && !s.work.Exhausted() {
			if closes, ok := s.measure(&c); ok {
				return closes, true // the conflict teaches the other value
			}
		}
		if idle++; k == 0 || score(c) > score(best) {
			best, idle = c, 0
		}
		if idle >= lookahead {
			break
		}
	}
	h.decided, h.distance, h.before = best.lit, x.Of(best.lit.Not()), s.value()
	return best.lit, true
}

// measure sets the gains of c by a few pivots on each side. It returns a side that closes the node, if there is one.
func (s *Search) measure(c *candidate) (closes model.Lit, found bool) {
	value, cutoff, gap := s.lp.Objective(), s.cutoff(s.limit), s.gap()
	defer func(before int64) { s.history.measured += s.work.Used() - before }(s.work.Used())
	for k, l := range [2]model.Lit{c.lit, c.lit.Not()} {
		at := indicator(l.Positive())
		proved := s.lp.Probe(s.work, int(s.column[l.Var()]), at, at, cutoff, probePivots)
		c.gains[k] = max(0, proved-value)
		if proved > cutoff {
			s.history.record(l, gap/s.point.Of(l.Not()))
			return l, true
		}
		s.history.record(l, c.gains[k]/s.point.Of(l.Not()))
	}
	return 0, false
}
