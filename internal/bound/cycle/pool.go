package cycle

// Cuts hold at every point, so all nodes and workers may share them. One that
// stays slack leaves the program for the pool, where it is cheaper to find
// again than by separation, and one that stays satisfied there is forgotten.

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/cutgen"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/model"
)

const (
	// leastViolation is the violation that makes a cut worth adding.
	leastViolation = 1e-3
	// poolPatience is the number of scans that a cut may sit in the pool unused.
	poolPatience = 60
	// mostOverlap is how many deeper cuts of a round may share the average edge of a cut.
	mostOverlap = 2
)

// Cut is an inequality with coefficients of size 1 and a lower side. It is never changed.
type Cut struct {
	simplex.Row
	Clique []model.Lit // the signed vertices of a clique, and nil for an odd cycle
	key    uint64      // equal inequalities have equal keys
}

func cycleCut(cycle cutgen.OddCycle) *Cut {
	c := &Cut{}
	c.Row = simplex.Row{Index: make([]int32, len(cycle)), Value: make([]float64, len(cycle)), Lower: 1}
	for k, l := range cycle {
		c.Index[k], c.Value[k] = int32(l.Var()), 1
		if !l.Positive() {
			c.Value[k] = -1
			c.Lower--
		}
	}
	return c.seal()
}

func (c *Cut) seal() *Cut {
	c.Upper, c.key = math.Inf(1), uint64(int64(c.Lower))
	for k, e := range c.Index {
		h := (uint64(e)<<24 + uint64(int64(c.Value[k]))) * 0x9e3779b97f4a7c15
		c.key += (h ^ h>>31) * 0x94d049bb133111eb
	}
	return c
}

func (c *Cut) violation(y []float64) float64 {
	missing := c.Lower
	for k, e := range c.Index {
		missing -= c.Value[k] * y[e]
	}
	return missing
}

// depth returns the distance from y to the cut, which it violates.
func (c *Cut) depth(y, ease []float64) float64 {
	norm := 0.0
	for _, e := range c.Index {
		norm += ease[e]
	}
	return c.violation(y) / math.Sqrt(norm)
}

// agedCut is a cut with the number of rounds for which it has been of no use.
type agedCut struct {
	*Cut
	age int
}

type pool struct {
	cuts []agedCut
	held map[uint64]bool
}

func (p *pool) put(c *Cut) {
	if !p.held[c.key] {
		p.held[c.key] = true
		p.cuts = append(p.cuts, agedCut{Cut: c})
	}
}

// violated returns the cuts that y violates, and ages the others.
func (p *pool) violated(y []float64, b *budget.Budget) []*Cut {
	var found []*Cut
	kept := p.cuts[:0]
	for _, c := range p.cuts {
		b.Spend(int64(10 + len(c.Index)))
		if c.age++; c.violation(y) > leastViolation {
			found, c.age = append(found, c.Cut), 0
		}
		if c.age > poolPatience {
			delete(p.held, c.key)
		} else {
			kept = append(kept, c)
		}
	}
	clear(p.cuts[len(kept):])
	p.cuts = kept
	return found
}

// deepest returns at most limit of the cuts, without repeats and spread over the edges.
func (g *graph) deepest(cuts []*Cut, y []float64, limit int) []*Cut {
	type scored struct {
		*Cut
		depth float64
	}
	list := make([]scored, 0, len(cuts))
	seen := make(map[uint64]bool, len(cuts))
	for _, c := range cuts {
		if !seen[c.key] {
			seen[c.key] = true
			list = append(list, scored{c, c.depth(y, g.ease)})
		}
	}
	slices.SortStableFunc(list, func(a, b scored) int { return cmp.Compare(b.depth, a.depth) })
	cuts = cuts[:0]
	uses := make([]float64, len(y))
	for _, c := range list {
		overlap, total := 0.0, 0.0
		for _, e := range c.Index {
			overlap, total = overlap+uses[e]*g.ease[e], total+g.ease[e]
		}
		if len(cuts) < limit && overlap <= mostOverlap*total {
			cuts = append(cuts, c.Cut)
			for _, e := range c.Index {
				uses[e]++
			}
		}
	}
	return cuts
}
