package rewrite

// Products of degree three and more. The pair of literals a b that most of them
// share becomes a new variable y, until none is left. With rows,
//
//	y <= a,   y <= b,   y >= a + b - 1
//
// hold it. A model without rows gets the penalty P (a b - 2 a y - 2 b y + 3 y)
// instead, which is 0 where y = a b and at least P elsewhere.
//
// A term that is too small has a new variable that is wrongly 0, and so rests on
// some y = 0 with a b = 1, if its coefficient is positive. If that is negative, it
// rests on some y = 1 with a b = 0. So let P exceed both the sum of the positive
// and that of the negative coefficients that rest on y. Setting every y right then
// improves any other point, and the optima are exactly those of the polynomial.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/emirpasic/gods/trees/binaryheap"

	"uqp-presolve.example/uqp/model"
)

// A product of more than longProduct factors is first cut down alone, as it has too many pairs to count.
const longProduct = 16

// pair is two literals in order.
type pair [2]model.Lit

// pairing is the state of the greedy choice.
type pairing struct {
	terms   []*term
	holders map[pair][]int // the terms that have held a pair
	counts  map[pair]int   // how many of degree three and more still do
}

type candidate struct {
	pair  pair
	count int
}

// lowerDegree brings the terms to degree two, with new variables from first on.
func (r *rewriter) lowerDegree(all []polynomial, first model.Var) (products []pair) {
	for _, p := range all {
		for _, t := range p {
			r.make(pairsIn(len(t.factors)))
		}
	}
	g := &pairing{holders: map[pair][]int{}, counts: map[pair]int{}}
	for _, p := range all {
		for k := range p {
			t := &p[k]
			for len(t.factors) > longProduct {
				products = append(products, pair(t.factors))
				t.factors = append(t.factors[2:], (first + model.Var(len(products)-1)).Lit(true))
			}
			if len(t.factors) > 2 {
				g.addTerm(t)
			}
		}
	}
	queue := binaryheap.NewWith(func(a, b any) int {
		x, y := a.(candidate), b.(candidate)
		return cmp.Or(y.count-x.count, int(x.pair[1]-y.pair[1]), int(x.pair[0]-y.pair[0]))
	})
	for p, count := range g.counts {
		queue.Push(candidate{p, count})
	}
	for top, ok := queue.Pop(); ok; top, ok = queue.Pop() {
		switch c := top.(candidate); {
		case g.counts[c.pair] == 0:
		case g.counts[c.pair] < c.count:
			queue.Push(candidate{c.pair, g.counts[c.pair]})
		default:
			for _, made := range g.merge(c.pair, (first + model.Var(len(products))).Lit(true)) {
				queue.Push(candidate{made, g.counts[made]})
			}
			products = append(products, c.pair)
		}
	}
	return products
}

func (g *pairing) addTerm(t *term) {
	for k, a := range t.factors {
		for _, b := range t.factors[k+1:] {
			g.hold(pair{a, b}, len(g.terms))
		}
	}
	g.terms = append(g.terms, t)
}

func (g *pairing) hold(p pair, term int) {
	g.holders[p] = append(g.holders[p], term)
	g.counts[p]++
}

// merge puts y, which is the last variable so far, in the place of a pair. It returns the new pairs.
func (g *pairing) merge(p pair, y model.Lit) (made []pair) {
	for _, at := range g.holders[p] {
		t := g.terms[at]
		rest := slices.DeleteFunc(slices.Clone(t.factors), func(l model.Lit) bool { return l == p[0] || l == p[1] })
		if len(rest) == 0 || len(rest) != len(t.factors)-2 {
			continue
		}
		for _, l := range rest {
			g.counts[pair{min(l, p[0]), max(l, p[0])}]--
			g.counts[pair{min(l, p[1]), max(l, p[1])}]--
			if len(rest) > 1 && g.counts[pair{l, y}] == 0 {
				made = append(made, pair{l, y})
			}
			if len(rest) > 1 {
				g.hold(pair{l, y}, at)
			}
		}
		t.factors = append(rest, y)
	}
	delete(g.holders, p)
	delete(g.counts, p)
	return made
}

// penalties returns the terms that hold the new variables in an objective of degree two.
func penalties(objective polynomial, products []pair, first model.Var) (terms []term) {
	resting := make([]interval, len(products)) // the sums of the negative and the positive coefficients
	rest := func(factors []model.Lit, sums interval) {
		for _, l := range factors {
			if k := l.Var() - first; k >= 0 {
				resting[k] = resting[k].plus(sums)
			}
		}
	}
	margin := infinity(1)
	for _, t := range objective {
		rest(t.factors, zeroToOne().scaled(t.coef))
		if len(t.factors) > 0 {
			margin = lesser(margin, t.coef.abs())
		}
	}
	for k, p := range slices.Backward(products) {
		rest(p[:], resting[k])
		price := greater(resting[k].lower.neg(), resting[k].upper).plus(margin)
		y := (first + model.Var(k)).Lit(true)
		terms = append(terms,
			term{[]model.Lit{p[0], p[1]}, price},
			term{[]model.Lit{p[0], y}, price.times(whole(-2))},
			term{[]model.Lit{p[1], y}, price.times(whole(-2))},
			term{[]model.Lit{y}, price.times(whole(3))})
	}
	return terms
}

// holdProduct adds the rows of y = a b.
func holdProduct(m *model.Model, p pair, y model.Var) {
	one, zero := model.Int(1), model.Int(0)
	var both model.Sum
	for k, l := range p {
		var each model.Sum
		each.Add(y, y, one)
		each.AddLits(l, l, one.Neg())
		m.AddRow(m.Names[y]+[]string{"_first", "_second"}[k], &each, nil, &zero)
		both.AddLits(l, l, one)
	}
	both.Add(y, y, one.Neg())
	m.AddRow(m.Names[y]+"_both", &both, nil, &one)
}

// productStem begins the name of each new variable.
const productStem = "product"

// IsProductName reports whether a name is like those of the new variables.
func IsProductName(name string) bool { return strings.HasPrefix(name, productStem+"@") }
