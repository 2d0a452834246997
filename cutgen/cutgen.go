// Package cutgen finds linear inequalities that tighten a linearization of a
// quadratic 0-1 program, among them the fixation, lifting and linking cuts of
// Gueye and Michelon (2007, section 6). It works with any LP solver.
//
// The columns of the linear program are the variables of the model, in their
// order, followed by those that a [Space] describes. Make a [Separator] for them
// once. Then solve, pass the solution to [Separator.Separate], add the cuts as
// rows, and repeat.
//
// Cuts have exact integer coefficients. Some families hold at every feasible
// point, and the others at every optimum.
package cutgen

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/structure/oddcycle"
	"uqp-presolve.example/uqp/model"
)

// Family is a set of kinds of cut.
type Family uint32

// The families. The first two define the columns, and fixation, lifting and linking cuts hold at optima only.
const (
	EnvelopeCuts     Family = 1 << iota // the bounds of each product, other than z >= 0
	CliqueCuts                          // the convex envelope of each clique
	GreedyCliqueCuts                    // clique rows over sets grown at the point
	OddCycleCuts                        // around a cycle of products, the ends differ an even number of times
	RLTCuts                             // a linear row of the model, times a variable or its complement
	FixationCuts                        // given, and derived from the flip conditions
	LiftingCuts                         // the flip conditions as linear rows
	LinkingCuts                         // a cut of the last two kinds, times a variable or its complement
	KnapsackCuts                        // a linear row with tightened coefficients, its lifted covers and its roundings
	ConflictCuts                        // at most one of some literals that exclude each other by the linear rows
)

// String names the families of the set, as in "lifting+linking".
func (f Family) String() string {
	var names []string
	for bit, name := range []string{"envelope", "clique", "greedy_clique", "odd_cycle", "rlt", "fixation", "lifting", "linking", "knapsack", "conflict"} {
		if f&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}

func (f Family) orAll() Family {
	if f == 0 {
		return ^Family(0)
	}
	return f
}

// Product is a column that stands for x_I x_J.
type Product struct {
	I, J, Column model.Var
}

// Clique is a column that stands for the sum of the products of its members.
// If Column is [model.One], each pair has a column of its own instead.
type Clique struct {
	Members []model.Var
	Column  model.Var
}

// Space describes the columns beyond the variables. No pair is in Products twice.
type Space struct {
	Products []Product
	Cliques  []Clique
}

// Options say what a separator is prepared for. The zero value is ready to use.
type Options struct {
	// Families are those that it can find; 0 is all of them.
	Families Family
	// Fixations become cuts too. They must hold together at some optimum, and
	// that is then the one which the cuts keep.
	Fixations []model.Fixation
	// Work limits the search for further fixations and for the constants of the
	// lifting cuts, which are weaker when it runs out. It is in steps of about a
	// nanosecond; 0 is no limit.
	Work int64
}

// Request narrows one call of [Separator.Separate]. The zero value asks for everything.
type Request struct {
	Families Family // 0 is all that the separator was prepared for
	Limit    int    // on the number of cuts; 0 is none
	Work     int64  // as in [Options]
}

// Separator finds the cuts that a point violates. It serves one goroutine.
type Separator struct {
	*catalog
	cycles *oddcycle.Separator
	solver *core.Solver
	around neighbourhood
	work   int64
}

// New prepares a separator for a linearization of m, and keeps the slices of the
// space. It returns the error of ctx if that ends first.
func New(ctx context.Context, m *model.Model, space Space, o Options) (*Separator, error) {
	m, err := m.Normalized()
	if err != nil {
		return nil, err
	}
	o.Fixations, err = model.NormalizedFixations(o.Fixations, m.Len())
	if err != nil {
		return nil, err
	}
	work := allow(ctx, o.Work)
	c, err := newCatalog(ctx, m.Len(), space)
	if err != nil {
		return nil, err
	}
	c.families = o.Families.orAll()
	if c.families&(FixationCuts|LiftingCuts|LinkingCuts) != 0 {
		c.listed = fixationCuts(m, o.Fixations, work)
	}
	if c.families&(LiftingCuts|LinkingCuts) != 0 && !work.Cancelled() {
		c.listed = append(c.listed, liftingCuts(m, c.listed, work)...)
	}
	if c.families&(KnapsackCuts|ConflictCuts) != 0 {
		c.rows = linearRows(m)
	}
	c.findFactors(m, work)
	if work.Cancelled() {
		return nil, ctx.Err()
	}
	return &Separator{catalog: c, work: work.Used()}, nil
}

func allow(ctx context.Context, ticks int64) *budget.Budget {
	if ticks <= 0 {
		ticks = budget.Unlimited
	}
	return budget.New(ctx, ticks)
}

// Fork returns a separator for another goroutine.
func (s *Separator) Fork() *Separator { return &Separator{catalog: s.catalog} }

// Work returns the steps that this separator has taken, those of [New] included.
func (s *Separator) Work() int64 { return s.work }

// Separate returns cuts that the point violates, the deepest first. The point has
// a value for each column. It returns the error of ctx if that ends first.
func (s *Separator) Separate(ctx context.Context, point []float64, r Request) ([]*Cut, error) {
	if len(point) < s.columns {
		return nil, fmt.Errorf("the point has %d values, and the linearization %d columns", len(point), s.columns)
	}
	if at := slices.IndexFunc(point, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); at >= 0 {
		return nil, fmt.Errorf("column %d of the point is %v", at, point[at])
	}
	if r.Limit <= 0 {
		r.Limit = math.MaxInt32 / 2
	}
	h := &collector{point: point, work: allow(ctx, r.Work)}
	families := r.Families.orAll() & s.families
	for _, step := range []struct {
		serves   Family
		separate func()
	}{
		{EnvelopeCuts, func() { s.separateEnvelopes(h) }},
		{CliqueCuts, func() { s.separateCliques(h) }},
		{GreedyCliqueCuts, func() { s.separateGreedyCliques(h) }},
		{OddCycleCuts, func() { s.separateCycles(h, r.Limit) }},
		{FixationCuts | LiftingCuts, func() { h.offerAll(s.listed, families) }},
		{RLTCuts | LinkingCuts, func() { s.separateLinks(h, families) }},
		{KnapsackCuts, func() { s.separateKnapsacks(h) }},
		{ConflictCuts, func() { s.separateConflicts(h) }},
	} {
		if families&step.serves != 0 && !h.work.Cancelled() {
			step.separate()
		}
	}
	cuts := h.deepest(r.Limit)
	s.work += h.work.Used()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return cuts, nil
}
