package linearize

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/clique"
	"uqp-presolve.example/uqp/model"
)

// cliqueTicks bounds the search for cliques among the conflicts.
const cliqueTicks = 2 * budget.Second

// settled is a product x_i x_j that a fixation makes linear.
type settled struct {
	i, j  model.Var
	value affine
}

// usePairs applies the fixations of two literals (Gueye and Michelon, 2007,
// proposition 2.4). Where a b = 0, the product of their variables is linear, and
// leaves the objective. The rows a + b <= 1 that this relies on are merged into
// cliques. It keeps every point at which the fixations hold.
func (b *builder) usePairs() {
	terms := slices.Clone(b.objective)
	var conflicts, linear []model.Term // conflicts are between literals
	for _, f := range b.Fixations {
		if len(f) != 2 || f[0].Var() == f[1].Var() {
			continue
		}
		first, second := min(f[0], f[1]), max(f[0], f[1])
		at, found := slices.BinarySearchFunc(terms, []model.Var{first.Var(), second.Var()}, func(t model.Term, p []model.Var) int {
			return slices.Compare([]model.Var{t.I, t.J}, p)
		})
		if !found {
			continue
		}
		conflicts = append(conflicts, model.Term{I: model.Var(first), J: model.Var(second), Coef: 1})
		if t := &terms[at]; t.Coef != 0 {
			s := settle(first, second)
			for _, e := range s.value.entries {
				linear = append(linear, model.Term{I: model.Var(e.Column), J: model.Var(e.Column), Coef: t.Coef})
			}
			b.Constant += s.value.constant * float64(t.Coef)
			b.settled, t.Coef = append(b.settled, s), 0
		}
	}
	b.objective = model.Normalize(append(terms, linear...))
	for _, members := range clique.Cover(2*b.m.Len(), model.Normalize(conflicts), b.work.Sub(cliqueTicks)) {
		room := affine{constant: 1}
		for _, l := range members {
			room.add(-1, literal(model.Lit(l)))
		}
		b.addNonnegative("conflict", room)
	}
}

// settle solves a b = 0 for the product of their variables.
func settle(a, b model.Lit) settled {
	s := settled{i: a.Var(), j: b.Var()}
	if !b.Positive() {
		s.value.entries = append(s.value.entries, entry(s.i, 1))
	}
	if !a.Positive() {
		s.value.entries = append(s.value.entries, entry(s.j, 1))
	}
	if len(s.value.entries) == 2 {
		s.value.constant = -1
	}
	return s
}
