package conflict

// With a side of a row written as a sum of terms that is at most a limit, its slack
// is the limit less all negative coefficients. Two vertices conflict if their
// positive coefficients, with that of their product, exceed the slack.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// side is one side of a row, as a sum of terms that is at most a limit.
type side struct {
	terms []model.Term
	slack int64
}

func sidesOf(row *model.Row) (sides []side) {
	for sign, limit := range shape.Sides(row) {
		terms := shape.Times(sign, row.Terms)
		least, _ := shape.Range(terms)
		sides = append(sides, side{terms, limit - least})
	}
	return sides
}

// largestTwo returns the greatest two magnitudes of coefficients.
func (s side) largestTwo() (largest, second int64) {
	for _, t := range s.terms {
		size := max(t.Coef, -t.Coef)
		largest, second = max(largest, size), max(second, min(largest, size))
	}
	return largest, second
}

func (b *builder) addRow(original *model.Row) {
	row := *original
	row.Exact = nil
	row = row.Substitute(b.Lit)
	implied := original.Exact == nil
	for _, s := range sidesOf(&row) {
		if row.Linear() {
			b.useOpposites(s)
		}
		most := b.addSide(s)
		implied = implied && most <= s.slack
	}
	if implied {
		return
	}
	b.OtherRows++
	for _, v := range shape.Vars(original) {
		b.Plain[v] = false
		b.needed[v] = b.needed[v] || original.Exact != nil
	}
}

// useOpposites makes the negative terms of a linear side positive where their
// vertices have opposites. That leaves its slack as it is.
func (b *builder) useOpposites(s side) {
	for k, t := range s.terms {
		if opposite := model.Var(b.Opposite[t.I]); t.Coef < 0 && opposite != None {
			s.terms[k] = model.Term{I: opposite, J: opposite, Coef: -t.Coef}
		}
	}
}

// addSide adds the conflicts of s, and returns the most of its slack that a stable set can use.
func (b *builder) addSide(s side) (most int64) {
	var linear []model.Term
	for _, t := range s.terms {
		if t.Coef < 0 {
			b.needed[t.I], b.needed[t.J] = true, true
			most -= t.Coef
		} else if t.I == t.J {
			linear = append(linear, t)
		}
	}
	coefOf := func(v model.Var) int64 {
		at, found := slices.BinarySearchFunc(linear, v, func(t model.Term, v model.Var) int { return cmp.Compare(t.I, v) })
		if !found {
			return 0
		}
		return linear[at].Coef
	}
	for _, t := range s.terms {
		switch {
		case t.I == t.J || t.Coef < 0:
		case t.Coef+coefOf(t.I)+coefOf(t.J) > s.slack:
			b.links = append(b.links, [2]int32{int32(t.I), int32(t.J)})
		default:
			most += t.Coef
		}
	}
	return most + b.addKnapsack(linear, s.slack)
}

// addKnapsack adds the conflicts of positive linear terms: a clique of the largest,
// and edges from it to the others. It returns a bound on their sum over a stable set.
func (b *builder) addKnapsack(terms []model.Term, slack int64) (most int64) {
	if len(terms) == 0 {
		return 0
	}
	slices.SortStableFunc(terms, func(s, t model.Term) int { return cmp.Compare(t.Coef, s.Coef) })
	partners := HeavierPartners(arrays.Map(terms, func(t model.Term) int64 { return t.Coef }), slack)
	var clique []int32
	for k := 0; k < len(terms) && partners[k] == k; k++ {
		clique = append(clique, int32(terms[k].I))
	}
	b.spelled += len(clique) * (len(clique) - 1) / 2
	if len(clique) == 2 {
		b.links = append(b.links, [2]int32(clique))
	} else if len(clique) > 2 {
		b.Cliques = append(b.Cliques, clique)
	}
	var rest int64
	for k := len(clique); k < len(terms); k++ {
		rest += terms[k].Coef
		b.spelled += partners[k]
		for j := 0; j < partners[k] && b.spelled <= maxPairs; j++ {
			b.links = append(b.links, [2]int32{clique[j], int32(terms[k].I)})
		}
	}
	if len(clique) < len(terms) { // the members before this one conflict with all of the rest
		rest += terms[partners[len(terms)-1]].Coef
	}
	return max(terms[0].Coef, rest)
}

// HeavierPartners returns, for each of some weights in falling order, how many of those before it
// exceed the slack together with it. They are the first so many.
func HeavierPartners(weights []int64, slack int64) []int {
	partners := make([]int, len(weights))
	for k := 1; k < len(weights); k++ {
		count := min(k, partners[k-1]+1)
		for count > 0 && weights[count-1]+weights[k] <= slack {
			count--
		}
		partners[k] = count
	}
	return partners
}
