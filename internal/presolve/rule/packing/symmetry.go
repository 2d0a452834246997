package packing

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/presolve/rule"
	"uqp-presolve.example/uqp/internal/presolve/working"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/internal/structure/symmetry"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// rowsTried is how many rows a pass looks for symmetries in, the heaviest first.
const rowsTried = 4

// Symmetry fixes the literals b of an at-most-one row that a symmetry of the
// model maps to one other literal a of that row:
//
//	an optimum with b has an image with a, and there every b is false.
//
// So the first vertex of a colouring gets the first colour, the second one of the
// first two, and so on. It keeps one optimum.
//
// Before a search it takes only models of one-hot rows. The methods for clusters
// with rows of their own, and for permutations with products, make better use of their symmetry than a few fixings do.
func Symmetry(component *rule.Component, work *budget.Budget) []*rule.Claim {
	if component.View.KeepAll {
		return nil
	}
	var cliques []int
	for at, i := range component.Rows {
		r := &component.View.Rows[i]
		_, isClique := r.CliqueSide()
		if r.Exact != nil || component.View.BeforeSearch && (!isClique || r.Lower != r.Upper) {
			return nil
		} else if isClique {
			cliques = append(cliques, at)
		}
	}
	if len(cliques) == 0 {
		return nil
	}
	m := component.Model(work)
	if component.View.BeforeSearch && isQuadraticAssignment(m) {
		return nil
	}
	colouring := symmetry.New(m, work)
	var orbits [][]model.Lit
	for _, at := range cliques {
		raise, _ := component.View.Rows[component.Rows[at]].CliqueSide()
		if orbit := largestClass(m.Rows[at].Terms, raise, colouring); len(orbit) > 1 {
			orbits = append(orbits, orbit)
		}
	}
	mass := func(orbit []model.Lit) int64 { return component.View.Vertices[component.Vars[orbit[0].Var()]].Mass }
	slices.SortStableFunc(orbits, func(a, b []model.Lit) int { return cmp.Or(len(b)-len(a), cmp.Compare(mass(b), mass(a))) })
	for _, orbit := range orbits[:min(len(orbits), rowsTried)] {
		if step := breakSymmetry(orbit, colouring); len(step.Ties) > 0 {
			return []*rule.Claim{{Step: step}}
		}
	}
	return nil
}

func isQuadraticAssignment(m *model.Model) bool {
	s := shape.Of(m)
	return s.Cells() != nil && len(m.Rows) == 2*len(s.Groups) && model.CountProducts(m.Objective) > 0
}

// largestClass returns the most literals of an at-most-one row that are alike.
func largestClass(terms []model.Term, raise bool, colouring *symmetry.Colouring) (largest []model.Lit) {
	classes := map[[2]uint64][]model.Lit{}
	for _, t := range terms {
		l := t.I.Lit(t.Coef > 0 == raise)
		key := [2]uint64{colouring.Of(t.I), uint64(l.Sign())}
		classes[key] = append(classes[key], l)
		if len(classes[key]) > len(largest) {
			largest = classes[key]
		}
	}
	return largest
}

// breakSymmetry returns the step that fixes the literals which a symmetry maps to the first.
func breakSymmetry(orbit []model.Lit, colouring *symmetry.Colouring) proof.Step {
	step := proof.Step{By: proof.BySymmetry, Given: orbit[:1]}
	for _, l := range orbit[1:] {
		image := colouring.Mapping(l.Var(), orbit[0].Var())
		if image == nil {
			continue
		}
		var cycles [][]model.Lit
		for v := range model.Var(len(image)) {
			var cycle []model.Lit
			for u := v; image[u].Var() != u; {
				cycle = append(cycle, u.Lit(true))
				next := image[u].Var()
				image[u], u = u.Lit(true), next
			}
			if cycle != nil {
				cycles = append(cycles, cycle)
			}
		}
		step.Ties = append(step.Ties, working.Fixings(l.Not())...)
		step.Symmetries = append(step.Symmetries, cycles)
	}
	return step
}
