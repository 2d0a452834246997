package linearize

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/model"
)

const (
	whole  = 1e-6 // the distance from 0 or 1 within which a value counts as binary
	better = 1e-9 // the share by which a point must beat the best one
)

// search is a depth-first branch-and-bound for the small linear 0-1 programs that
// some forms solve on the way. The first columns of its program are the binary ones.
type search struct {
	lp       *simplex.LP
	binaries int
	work     *budget.Budget
	nodes    int // that may still be branched

	best  []float64 // nil until a point beats the first value
	value float64
}

// bound returns a safe lower bound on the optimum, which it reaches unless the
// nodes or the work run out. It leaves the bounds of the program as they were.
func (s *search) bound() float64 {
	cutoff := s.value - better*math.Abs(s.value)
	status := s.lp.Solve(s.work, cutoff)
	if status == simplex.Infeasible {
		return math.Inf(1)
	}
	bound := s.lp.SafeBound(nil)
	if status != simplex.Optimal || bound > cutoff {
		return bound
	}
	branch, distance := -1, whole
	for j := range s.binaries {
		if v := s.lp.Value(j); min(v, 1-v) > distance {
			branch, distance = j, min(v, 1-v)
		}
	}
	if branch < 0 {
		s.best, s.value = s.lp.Values(s.best), s.lp.Objective()
		return bound
	}
	if s.nodes == 0 {
		return bound
	}
	s.nodes--
	first, children := math.Round(s.lp.Value(branch)), math.Inf(1)
	for _, v := range []float64{first, 1 - first} {
		s.lp.SetBounds(branch, v, v)
		children = min(children, s.bound())
	}
	s.lp.SetBounds(branch, 0, 1)
	return max(bound, children)
}

const (
	rangeNodes = 200               // for one bound of one function
	rangeTicks = 2 * budget.Second // for all of them
)

// ranges bounds linear functions over the binary points of the model's linear rows.
type ranges struct {
	lp    *simplex.LP
	nodes int
	work  *budget.Budget
}

func (b *builder) newRanges(nodes int) *ranges {
	rows := program.New(b.m)
	for _, r := range b.m.Rows {
		if r.Linear() {
			rows.Keep(r)
		}
	}
	return &ranges{lp: program.LP(rows.Program), nodes: nodes, work: b.work.Sub(rangeTicks)}
}

// least returns a lower bound on the sum of the entries. Once the work is spent,
// or where the rows have no point, it is the bound over the whole cube.
func (r *ranges) least(entries []model.Entry) float64 {
	cube := 0.0
	for _, e := range entries {
		cube += min(0, e.Coef)
	}
	if r.lp.Rows() == 0 || r.work.Exhausted() {
		return cube
	}
	for _, e := range entries {
		r.lp.SetCost(int(e.Column), e.Coef)
	}
	s := search{lp: r.lp, binaries: r.lp.Columns(), work: r.work, nodes: r.nodes, value: simplex.NoCutoff}
	bound := s.bound()
	for _, e := range entries {
		r.lp.SetCost(int(e.Column), 0)
	}
	if math.IsInf(bound, 1) {
		return cube
	}
	return max(cube, bound)
}
