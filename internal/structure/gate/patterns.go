package gate

// Gates that stay in the objective. A penalty on a sum of weighted literals puts its level times both weights
// on the product of each two. So a gate is a small clique of products: one level among the light literals, and twice
// that with the heavy one. A clique that another variable extends is a piece of a longer row, and is left alone.
// Gates that share a pair of variables blur its product, so at a level that is known one product may be off.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostLight is the most light literals of a gate, which a full adder has.
	mostLight = 4
	// mostAround is the most products of a heavy literal.
	mostAround = 64
	// A product may be off by one part in so many of the level.
	levelTolerance = 4
	// The patterns are taken for chance unless, in one of so many, they explain all heavy products of the heavy literal.
	explainedShare = 4
	lookupTicks    = 20
)

// Pattern is the products of a penalty.
type Pattern struct {
	Lits    []model.Lit // a heavy one first
	Weights []int64
	Level   int64
}

func (p *Pattern) signed(at int) int64 { return p.Lits[at].Sign() * p.Weights[at] }

// Products are those of a quadratic function that no pattern has explained yet.
type Products struct {
	edges [][]edge
	work  *budget.Budget
}

// NewProducts lists the products among some terms.
func NewProducts(n int, terms []model.Term, work *budget.Budget) *Products {
	return &Products{edgesOf(n, terms, work), work}
}

// between returns the coefficient of a product, or else a 0 of its own.
func (f *Products) between(u, v model.Var) *int64 {
	f.work.Spend(lookupTicks)
	at, found := slices.BinarySearchFunc(f.edges[u], v, func(e edge, v model.Var) int { return cmp.Compare(e.to, v) })
	if !found {
		return new(int64)
	}
	return &f.edges[u][at].coef
}

// Peel subtracts a pattern from the products that there are.
func (f *Products) Peel(p Pattern) {
	for i, a := range p.Lits {
		for j, b := range p.Lits {
			if i != j {
				*f.between(a.Var(), b.Var()) -= p.Level * p.signed(i) * p.signed(j)
			}
		}
	}
}

// misfits returns how many products of a light literal with a pattern are off, and false if one is missing.
func (f *Products) misfits(p *Pattern, l model.Lit) (count int, linked bool) {
	for at, member := range p.Lits {
		coef := *f.between(l.Var(), member.Var())
		if 2*integer.Abs(coef) < p.Level {
			return 0, false
		} else if integer.Abs(coef-p.Level*l.Sign()*p.signed(at)) > p.Level/levelTolerance {
			count++
		}
	}
	return count, true
}

// extend adds the light literals that fit, with at most so many products off. It reports whether no other variable is linked to all.
func (f *Products) extend(p *Pattern, mostMisfits int) (closed bool) {
	around := f.edges[p.Lits[0].Var()]
	for allowed := 0; allowed <= mostMisfits; allowed++ {
		for k := 0; k < 2*len(around) && len(p.Lits) <= mostLight; k++ {
			l := around[k/2].to.Lit(k%2 == 0)
			if count, linked := f.misfits(p, l); linked && count <= min(allowed, mostMisfits) {
				p.Lits, p.Weights = append(p.Lits, l), append(p.Weights, 1)
				mostMisfits -= count
			}
		}
	}
	return !slices.ContainsFunc(around, func(e edge) bool {
		_, linked := f.misfits(p, e.to.Lit(true))
		return linked
	})
}

// seed returns the pattern of one product, whose first variable has some weight.
func seed(v model.Var, weight int64, e edge) Pattern {
	return Pattern{[]model.Lit{v.Lit(true), e.to.Lit(e.coef > 0)}, []int64{weight, 1}, integer.Abs(e.coef) / weight}
}

func (f *Products) findPatterns() (patterns []Pattern) {
	const heavy = 2
	levels, taken := map[int64]bool{}, make([]bool, len(f.edges))
	for _, mostMisfits := range []int{0, 0, 1, 0} {
		for v := model.Var(0); int(v) < len(f.edges) && !f.work.Exhausted(); v++ {
			for k := 0; k < len(f.edges[v]) && len(f.edges[v]) <= mostAround && !taken[v]; k++ {
				p := seed(v, heavy, f.edges[v][k])
				if p.Level == 0 || mostMisfits > 0 && !levels[p.Level] || !f.extend(&p, mostMisfits) || len(p.Lits) <= leastInputs {
					continue
				}
				f.Peel(p)
				patterns, levels[p.Level], taken[v] = append(patterns, p), true, true
			}
		}
	}
	explained := 0
	for _, p := range patterns {
		if !slices.ContainsFunc(f.edges[p.Lits[0].Var()], func(e edge) bool { return 2*integer.Abs(e.coef) >= p.Level }) {
			explained++
		}
	}
	if explainedShare*explained < len(patterns) {
		return nil
	}
	return patterns
}

// Cliques peels the products of some size and more, as cliques of equal weights. Those are what is left of gates with a fixed variable.
func (f *Products) Cliques(leastLevel int64) (patterns []Pattern) {
	for v := model.Var(0); int(v) < len(f.edges) && !f.work.Exhausted(); v++ {
		for k := range f.edges[v] {
			if p := seed(v, 1, f.edges[v][k]); p.Level >= max(1, leastLevel) {
				f.extend(&p, 0)
				f.Peel(p)
				patterns = append(patterns, p)
			}
		}
	}
	return patterns
}
