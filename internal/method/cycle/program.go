package cycle

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/structure/oddcycle"
	"uqp-presolve.example/uqp/model"
)

const (
	// integral is the distance from 0 or 1 within which an edge is not fractional.
	integral = 1e-6
	// slowRound is the share of the gap that a round must close for cycles to be enough.
	slowRound       = 0.05
	cliquesPerRound = 30
	// pointError is the share of all costs by which the incumbent may miss the optimum early on.
	pointError = 0.01
	// rowPatience is the number of rounds that a cut may stay in the program without binding.
	rowPatience = 2
	// poolPatience is the number of scans that a cut may then rest unused.
	poolPatience = 60

	selectTicks = 500
)

// distance returns how fractional a value is.
func distance(y float64) float64 { return min(y, 1-y) }

// program is the linear program with its cutting-plane loop.
type program struct {
	*graph
	lp        *simplex.LP
	firstCut  int // the rows before it are the model's
	pool      *bound.Pool[*Cut]
	cycles    *oddcycle.Separator
	y         []float64
	bound     float64   // safe, on cost'y
	reduced   []float64 // safe, for bound
	rounder   rounder
	incumbent incumbent
}

// incumbent is where points go, and what a bound is measured against.
type incumbent interface {
	Cutoff() int64
	Offer(x []bool)
}

// newProgram returns nil when the context of the work ends first.
func newProgram(m *model.Model, b *budget.Budget) *program {
	g := newGraph(m, b)
	if g == nil || b.Cancelled() {
		return nil
	}
	size := len(g.ends)
	p := &program{graph: g, firstCut: len(m.Rows), reduced: make([]float64, size), rounder: rounder{graph: g}}
	p.lp = simplex.New(arrays.Floats(g.cost), make([]float64, size), slices.Repeat([]float64{1}, size))
	for i := 0; i < len(m.Rows) && !b.Cancelled(); i++ {
		p.lp.AddRow(g.row(&m.Rows[i]))
	}
	if b.Cancelled() {
		return nil
	}
	p.pool, p.cycles = bound.NewPool[*Cut](p.lp), oddcycle.New(g.vertices, g.ends)
	p.cycles.SetEase(g.ease)
	if b.Cancelled() {
		return nil
	}
	return p
}

// target returns the bound above which nothing improves on the incumbent.
func (p *program) target() float64 {
	return math.Nextafter(float64(p.limit(p.incumbent.Cutoff())), math.Inf(1))
}

func (p *program) closed() bool { return p.bound > p.target() }

func (p *program) free(e int) bool {
	lower, upper := p.lp.Bounds(e)
	return lower < upper
}

func (p *program) fix(e int, differ bool) {
	if differ {
		p.lp.SetBounds(e, 1, 1)
	} else {
		p.lp.SetBounds(e, 0, 0)
	}
}

// solve reoptimizes, and reports whether there is a solution to go on from.
func (p *program) solve(b *budget.Budget) bool {
	status := p.lp.Solve(b, p.target())
	p.y, p.bound = p.lp.Values(p.y), p.lp.SafeBound(p.reduced)
	if status == simplex.Infeasible {
		p.bound = math.Inf(1)
	}
	return status == simplex.Optimal && !p.closed()
}

// tighten adds cuts until the bound closes the gap or tails off.
// It reports whether the budget was too small for that.
func (p *program) tighten(how effort, b *budget.Budget) (hurried bool) {
	course := course{{math.Inf(-1), b.Used()}}
	for p.solve(b.Sub(how.allowance(course, b.Left()))) {
		course = append(course, milestone{p.bound, b.Used()})
		p.rounder.credit += int64(how.annealing * course.work(len(course)-2))
		if len(course)%how.rounding == 0 {
			p.round(b)
		}
		if how.paced && course.hopeless(p.gap()-pointError*p.mass, b.Left()) {
			return true
		}
		var cuts []*Cut
		if !how.spent(course, p.gap(), b.Left()) || !p.fractional() {
			cuts = p.separate(course.gain(len(course)-2) < slowRound*p.gap(), b)
		}
		if len(cuts) == 0 && len(course)%how.rounding != 0 {
			p.round(b)
		}
		if len(cuts) == 0 || p.closed() || b.Exhausted() {
			return b.Exhausted()
		}
		p.retire(rowPatience)
		p.add(cuts)
	}
	return !p.closed()
}

func (p *program) round(b *budget.Budget) {
	if !b.Cancelled() {
		p.incumbent.Offer(p.rounder.round(p.y, p.reduced, b))
	}
}

// gap returns what the bound lacks, or a stand-in while there is no incumbent.
func (p *program) gap() float64 {
	return min(max(0, p.target()-p.bound), math.Abs(p.bound)) + float64(p.grain)/8
}

func (p *program) fractional() bool {
	return slices.ContainsFunc(p.y, func(y float64) bool { return distance(y) > integral })
}

// separate returns violated cuts. Cliques are denser than cycles, so they wait until the bound is slow.
func (p *program) separate(slow bool, b *budget.Budget) []*Cut {
	limit := max(100, len(p.ends)/5)
	cuts := p.pool.Violated(poolPatience, func(c *Cut) bool {
		b.Spend(int64(budget.Visit + len(c.Index)))
		return c.violation(p.y) > leastViolation
	})
	for _, cycle := range p.cycles.Separate(p.y, 2*limit, b) {
		cuts = append(cuts, cycleCut(cycle))
	}
	if slow || len(cuts) == 0 {
		cuts = append(cuts, p.cliqueCuts(p.y, cliquesPerRound, b)...)
	}
	if b.Cancelled() {
		return nil
	}
	b.Spend(int64(selectTicks * len(cuts)))
	return p.deepest(cuts, p.y, limit)
}

func (p *program) add(cuts []*Cut) {
	for _, c := range cuts {
		p.pool.Add(c, (*Cut).row)
	}
}

// retire puts to rest the cuts that have not been binding for more than the given rounds.
func (p *program) retire(patience int) { p.pool.Retire(patience, func(*Cut) bool { return true }) }
