// Package cutgen finds linear inequalities that tighten a linearization.
//
// The columns of a linearization are the variables of the model, in their
// order, followed by those that a [Space] describes. Cuts have exact integer
// coefficients. Some families hold at every feasible point, and the others at
// every optimum.
package cutgen

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// Family is a set of kinds of cut.
type Family uint8

// The families. The first two define the columns, and the last three hold at optima only.
const (
	EnvelopeCuts     Family = 1 << iota // the four bounds of each product
	CliqueCuts                          // the convex envelope of each clique
	GreedyCliqueCuts                    // clique rows over sets grown at the point
	OddCycleCuts
	RLTCuts      // a linear row of the model, times a variable or its complement
	FixationCuts // given, and derived from the flip conditions
	LiftingCuts  // the flip conditions as linear rows
	LinkingCuts  // a cut of the last two kinds, times a variable or its complement
)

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

// Cut says that the sum of Terms, which are linear in the columns, is at most
// Upper. It is never changed once it is made.
type Cut struct {
	Family Family
	Terms  []model.Term
	Upper  int64
	norm   float64
	key    uint64
}

// leastDepth is the distance from a cut below which a point counts as satisfying it.
const leastDepth = 1e-5

// sum collects the left side of a cut.
type sum struct {
	terms    []model.Term
	constant int64
}

func (s *sum) add(column model.Var, coef int64) {
	s.terms = append(s.terms, model.Term{I: column, J: column, Coef: coef})
}

func (s *sum) addLit(l model.Lit, coef int64) {
	if !l.Positive() {
		s.constant, coef = s.constant+coef, -coef
	}
	if l >= 0 {
		s.add(l.Var(), coef)
	} else {
		s.constant += coef
	}
}

// atMost consumes the sum.
func (s *sum) atMost(upper int64, family Family) *Cut {
	c := &Cut{Family: family, Terms: model.Normalize(s.terms), Upper: upper - s.constant}
	const mix = 0x9e3779b97f4a7c15
	c.key = uint64(c.Upper)
	for _, t := range c.Terms {
		c.norm += float64(t.Coef) * float64(t.Coef)
		c.key = ((c.key^c.key>>29)*mix+uint64(t.I))*mix + uint64(t.Coef)
	}
	c.norm = max(math.Sqrt(c.norm), 1)
	return c
}

// Depth returns the distance by which the point violates the cut. It is negative inside.
func (c *Cut) Depth(point []float64) float64 {
	excess := -float64(c.Upper)
	for _, t := range c.Terms {
		excess += float64(t.Coef) * point[t.I]
	}
	return excess / c.norm
}

// harvest collects violated cuts.
type harvest struct {
	point []float64
	found []deepCut
	work  *budget.Budget
}

type deepCut struct {
	*Cut
	depth float64
}

func (h *harvest) offer(c *Cut) {
	h.work.Spend(int64(10 + 2*len(c.Terms)))
	if depth := c.Depth(h.point); depth > leastDepth {
		h.found = append(h.found, deepCut{c, depth})
	}
}

// deepest returns at most limit cuts, without repeats, and none once the context has ended.
func (h *harvest) deepest(limit int) []*Cut {
	if h.work.Context().Err() != nil {
		return nil
	}
	h.work.Spend(int64(400 * len(h.found)))
	slices.SortFunc(h.found, func(a, b deepCut) int { return cmp.Or(cmp.Compare(b.depth, a.depth), cmp.Compare(a.key, b.key)) })
	var cuts []*Cut
	for k, c := range h.found {
		if len(cuts) < limit && (k == 0 || c.key != h.found[k-1].key) {
			cuts = append(cuts, c.Cut)
		}
	}
	return cuts
}

// Separator finds the cuts that a point violates. It serves one goroutine.
type Separator struct {
	*catalog
	cycles *OddCycles
	around neighbourhood
}

// catalog is the part of a separator that never changes.
type catalog struct {
	Space
	variables int
	families  Family
	partners  [][]partner // by variable, sorted
	cliquesOf [][]Clique  // by variable: those with a column
	listed    []*Cut      // fixation and lifting cuts
	factors   []factor
	factorsOf [][]int32 // by variable
}

type partner struct{ other, column model.Var }

// NewSeparator prepares the given families for a linearization of m. The
// fixations must hold at every optimum. The work goes into further fixations
// and the constants of the lifting cuts, which are weaker when it runs out.
func NewSeparator(m *model.Model, fixations []model.Fixation, space Space, families Family, work *budget.Budget) *Separator {
	n := m.Len()
	c := &catalog{Space: space, variables: n, families: families, partners: make([][]partner, n), cliquesOf: make([][]Clique, n)}
	for _, p := range space.Products {
		c.partners[p.I] = append(c.partners[p.I], partner{p.J, p.Column})
		c.partners[p.J] = append(c.partners[p.J], partner{p.I, p.Column})
	}
	for _, list := range c.partners {
		slices.SortFunc(list, func(a, b partner) int { return cmp.Compare(a.other, b.other) })
	}
	for _, q := range space.Cliques {
		for _, v := range q.Members {
			if q.Column != model.One {
				c.cliquesOf[v] = append(c.cliquesOf[v], q)
			}
		}
	}
	if families&(FixationCuts|LiftingCuts|LinkingCuts) != 0 {
		c.listed = fixationCuts(m, fixations, work)
	}
	if families&(LiftingCuts|LinkingCuts) != 0 && work.Context().Err() == nil {
		c.listed = append(c.listed, liftingCuts(m, c.listed, work)...)
	}
	c.findFactors(m)
	return &Separator{catalog: c}
}

// Fork returns a separator for another goroutine.
func (s *Separator) Fork() *Separator { return &Separator{catalog: s.catalog} }

// column returns the column of x_u x_v, which must have one.
func (c *catalog) column(u, v model.Var) model.Var {
	at, _ := slices.BinarySearchFunc(c.partners[u], v, func(p partner, v model.Var) int { return cmp.Compare(p.other, v) })
	return c.partners[u][at].column
}

// Separate returns at most limit violated cuts, the deepest first, from those
// of the given families that the separator was prepared for.
func (s *Separator) Separate(point []float64, families Family, limit int, work *budget.Budget) []*Cut {
	h := &harvest{point: point, work: work}
	families &= s.families
	if families&EnvelopeCuts != 0 {
		s.separateEnvelopes(h)
	}
	if families&CliqueCuts != 0 {
		s.separateCliques(h)
	}
	if families&GreedyCliqueCuts != 0 {
		s.separateGreedyCliques(h)
	}
	if families&OddCycleCuts != 0 {
		s.separateCycles(h, limit)
	}
	if families&(FixationCuts|LiftingCuts) != 0 {
		for _, c := range s.listed {
			if families&c.Family != 0 {
				h.offer(c)
			}
		}
	}
	if families&(RLTCuts|LinkingCuts) != 0 {
		s.separateLinks(h, families)
	}
	return h.deepest(limit)
}
