// Package symmetry finds permutations of the variables that map a model to itself.
//
// Each variable has a colour, which is refined by the colours of its terms and rows
// until no class splits. To map one variable to another, each gets a new colour in
// a copy of its own, and both copies are refined. While a class has several members,
// that is repeated with one of them. There is no backtracking, so a symmetry may be
// missed. The colours are hashes, so what they suggest is checked exactly.
package symmetry

import (
	"cmp"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// The costs, in ticks.
const (
	termTicks     = 6   // hashing a term
	variableTicks = 60  // sorting a colour
	checkTicks    = 200 // a term of an exact check
)

// Colouring is stable under refinement. Variables of different colours are not symmetric.
type Colouring struct {
	model   *model.Model
	terms   int64
	colours []uint64
	work    *budget.Budget
}

// New returns the colouring of a model that has no rounded rows.
func New(m *model.Model, work *budget.Budget) *Colouring {
	c := &Colouring{model: m, terms: int64(len(m.Objective)), work: work}
	for i := range m.Rows {
		c.terms += 2 * int64(len(m.Rows[i].Terms))
	}
	c.colours = c.refined(make([]uint64, m.Len()))
	return c
}

// Of returns the colour of a variable.
func (c *Colouring) Of(v model.Var) uint64 { return c.colours[v] }

func mix(a, b uint64) uint64 {
	h := (a*0x9e3779b97f4a7c15 + b + 1) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>31) * 0x94d049bb133111eb
	return h ^ h>>29
}

// refined splits the classes until none splits any more, or the work is gone.
func (c *Colouring) refined(colours []uint64) []uint64 {
	for classes := 0; !c.work.Exhausted(); {
		next := make([]uint64, len(colours))
		spread := func(terms []model.Term, salt uint64) {
			for _, t := range terms {
				kind := mix(salt, uint64(t.Coef))
				next[t.I] += mix(kind, colours[t.J])
				if t.I != t.J {
					next[t.J] += mix(kind, colours[t.I])
				}
			}
		}
		spread(c.model.Objective, 0)
		for i := range c.model.Rows {
			r := &c.model.Rows[i]
			salt := mix(uint64(r.Lower), uint64(r.Upper))
			for _, t := range r.Terms {
				salt += mix(uint64(t.Coef), colours[t.I]+colours[t.J])
			}
			spread(r.Terms, salt)
		}
		for v := range next {
			next[v] = mix(colours[v], next[v])
		}
		colours = next
		c.work.Spend(termTicks*c.terms + variableTicks*int64(len(colours)))
		count := len(slices.Compact(slices.Sorted(slices.Values(colours))))
		if count == classes || count == len(colours) {
			break
		}
		classes = count
	}
	return colours
}

// Mapping returns the image of each variable under a symmetry that maps from to to, or nil.
func (c *Colouring) Mapping(from, to model.Var) []model.Lit {
	left, right := c.colours, c.colours
	for !c.work.Exhausted() {
		left, right = c.singledOut(left, from), c.singledOut(right, to)
		sources, targets := byColour(left), byColour(right)
		image := make([]model.Lit, len(left))
		from = model.One
		for at, v := range sources {
			if left[v] != right[targets[at]] {
				return nil
			}
			image[v] = targets[at].Lit(true)
			if from == model.One && at > 0 && left[sources[at-1]] == left[v] {
				from, to = v, targets[at]
			}
		}
		// Pairing the members of each class in their order often does already.
		if c.keepsModel(image) {
			return image
		} else if from == model.One {
			break
		}
	}
	return nil
}

func (c *Colouring) singledOut(colours []uint64, v model.Var) []uint64 {
	colours = slices.Clone(colours)
	colours[v] = mix(colours[v], colours[v])
	return c.refined(colours)
}

func byColour(colours []uint64) []model.Var {
	vars := make([]model.Var, len(colours))
	for v := range vars {
		vars[v] = model.Var(v)
	}
	slices.SortFunc(vars, func(u, v model.Var) int { return cmp.Or(cmp.Compare(colours[u], colours[v]), cmp.Compare(u, v)) })
	return vars
}

// keepsModel reports whether a permutation leaves the objective and the set of rows as they are.
func (c *Colouring) keepsModel(image []model.Lit) bool {
	c.work.Spend(checkTicks * c.terms)
	if terms, _ := model.Substitute(c.model.Objective, image); !slices.Equal(terms, c.model.Objective) {
		return false
	}
	key := func(r model.Row) string { return fmt.Sprint(r.Terms, r.Lower, r.Upper) }
	rows := map[string]bool{}
	for _, r := range c.model.Rows {
		rows[key(r)] = true
	}
	return !slices.ContainsFunc(c.model.Rows, func(r model.Row) bool { return !rows[key(r.Substitute(image))] })
}
