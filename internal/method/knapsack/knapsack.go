// Package knapsack bounds quadratic knapsack problems by upper planes (Caprara,
// Pisinger and Toth 1999).
//
// Split the profit of each product between its two items, p_ij + p_ji. If item j
// is taken, the products that it holds earn at most
//
//	max sum_i p_ji x_i   subject to   sum_i w_i x_i <= capacity - w_j,
//
// and one more knapsack over these planes bounds the total. Every split is valid,
// and subgradient steps look for the best, which gives the bound of the LP with
// the row times each variable. A step is linear in the number of products.
// Products that cost are counted only once a factor is fixed, and other rows are
// left to the tree.
package knapsack

import (
	"errors"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	rootSteps = 120
	nodeSteps = 10
	inertia   = 0.7 // how much of the last direction a step keeps
	patience  = 3   // fruitless steps after which they are shortened

	chargeTicks = 80
	itemTicks   = 40
	edgeTicks   = 50
)

// Bound is the relaxation. Its items are the variables, complemented where
// that makes their weight positive.
type Bound struct {
	problem   *bound.Problem
	grid      bound.Grid // of the multipliers in a proof
	row       int
	lits      []model.Lit
	weights   []int64
	capacity  int64
	objective []model.Term // over the items
	constant  int64
}

// shares is the split of the products of a node, by rising id.
type shares struct {
	ids    []int32
	shares []float32
}

// Bytes implements [bound.Warm].
func (s *shares) Bytes() int { return 8 * len(s.ids) }

// New returns the relaxation for the first linear row.
func New(p *bound.Problem) (*Bound, error) {
	m := p.Model
	at := slices.IndexFunc(m.Rows, func(r model.Row) bool { return r.Linear() && (r.Upper != model.NoUpper || r.Lower != model.NoLower) })
	if at < 0 {
		return nil, errors.New("method knapsack needs a linear row in every component: use auto")
	}
	side := flip.Sides(&m.Rows[at])[0]
	b := &Bound{problem: p, row: at, lits: shape.Identity(m.Len()), weights: make([]int64, m.Len()), capacity: side.Capacity}
	for _, item := range side.Items {
		b.lits[item.Lit.Var()], b.weights[item.Lit.Var()] = item.Lit, item.Weight
	}
	b.grid = min(p.Grid(), bound.Grid(priceBits+bits.Len64(uint64(arrays.Sum(b.weights)))))
	b.objective, b.constant = model.Substitute(m.Objective, b.lits)
	return b, p.RefuseCoarseGrid()
}

// Fit makes the method special for one inequality, if it leaves out little of the products.
func Fit(p *bound.Problem) bound.Fit {
	const mostIgnored = 0.1
	if rows := p.Model.Rows; len(rows) != 1 || rows[0].Lower == rows[0].Upper {
		return bound.Fit{}
	}
	if b, err := New(p); err != nil || b.ignored() >= mostIgnored {
		return bound.Fit{}
	}
	trial := max(p.Trial(), bound.Long)
	return bound.Fit{Role: bound.Special, Terms: bound.Terms{Trial: trial}, Backups: map[bound.Kind]bound.Terms{
		bound.Semidefinite: {Trial: trial, Delay: 2 * p.Trial()},
	}}
}

// ignored returns the share of the products, by absolute value, that the bound leaves out.
func (b *Bound) ignored() float64 {
	ignored, all := 0.0, 1.0
	for _, t := range b.objective {
		if t.I != t.J {
			ignored, all = ignored+float64(max(t.Coef, 0)), all+float64(max(t.Coef, -t.Coef))
		}
	}
	return ignored / all
}

// subproblem is the dual of a node, with what places it in the model.
type subproblem struct {
	dual
	vars     []model.Var // by item
	constant int64
}

// enter returns the subproblem of a node, or nil if it is over capacity.
func (b *Bound) enter(node *bound.Node) *subproblem {
	const left, taken = -1, -2
	s, capacity := &subproblem{constant: b.constant}, b.capacity
	item := make([]int32, len(b.lits))
	for v, l := range b.lits {
		if item[v] = left; node.Image[v] == bound.Fix(l).To {
			item[v], capacity = taken, capacity-b.weights[v]
		}
	}
	if capacity < 0 {
		return nil
	}
	for v, l := range node.Image {
		if l >= 0 && b.weights[v] <= capacity {
			item[v], s.vars = int32(len(s.vars)), append(s.vars, model.Var(v))
			s.items = append(s.items, entry{weight: float64(b.weights[v])})
		}
	}
	own := make([]int64, len(s.vars))
	for id, t := range b.objective {
		switch i, j := min(item[t.I], item[t.J]), max(item[t.I], item[t.J]); {
		case i == left || j == left:
		case j == taken:
			s.constant += t.Coef
		case i == taken || i == j:
			own[j] -= t.Coef
		case t.Coef < 0 && b.weights[t.I]+b.weights[t.J] <= capacity:
			s.edges = append(s.edges, edge{id: int32(id), items: [2]int32{i, j}, profit: float64(-t.Coef), share: float64(-t.Coef) / 2})
		}
	}
	s.own = arrays.Floats(own)
	if warm, ok := node.Warm.(*shares); ok {
		s.load(warm)
	}
	s.capacity = float64(capacity)
	s.link()
	return s
}

func (s *subproblem) load(from *shares) {
	at := 0
	for k := range s.edges {
		e := &s.edges[k]
		for at < len(from.ids) && from.ids[at] < e.id {
			at++
		}
		if at < len(from.ids) && from.ids[at] == e.id {
			e.share = float64(from.shares[at]) * e.profit
		}
	}
}

func (s *subproblem) save(to *shares) {
	to.ids, to.shares = to.ids[:0], to.shares[:0]
	for _, e := range s.edges {
		to.ids, to.shares = append(to.ids, e.id), append(to.shares, float32(e.share/e.profit))
	}
}

// bound turns a profit of the last evaluation into a bound on the objective.
func (s *subproblem) bound(profit float64) int64 { return s.constant + bound.Ceil(-profit-s.margin()) }

// Solve implements [bound.Relaxation]. It ignores merges, which it never makes.
func (b *Bound) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	s := b.enter(node)
	work.Spend(int64(budget.Scatter * len(b.objective)))
	if s == nil {
		return bound.Result{Bound: bound.Infinite}
	}
	steps := nodeSteps
	if node.Warm == nil {
		steps = rootSteps
	}
	warm, levels := s.descend(steps, sink, work)
	profit := s.evaluate()
	result := bound.Result{Bound: s.bound(profit), Warm: warm}
	if b.problem.Proves {
		result = b.products(s, node).Result(sink, work)
		result.Warm = warm
	}
	if result.Bound >= sink.Cutoff() || len(s.vars) == 0 || work.Cancelled() {
		return result
	}
	if node.Depth%4 == 0 {
		sink.Offer(b.point(s, node, levels))
	}
	work.Spend(int64(budget.Add*len(s.vars)*min(len(s.vars), mostCharged) + chargeTicks*len(s.edges)))
	b.decide(s, profit, levels, sink.Cutoff(), &result)
	return result
}

// decide fixes the items that one of their values rules out. Unless they are
// many, it branches on a fractional item with a large plane.
func (b *Bound) decide(s *subproblem, profit float64, levels []float64, cutoff int64, result *bound.Result) {
	out, in := make([]float64, len(s.vars)), make([]float64, len(s.vars))
	if b.problem.Proves { // its sum has its own ties
		cutoff = bound.Infinite
	} else {
		out, in = s.losses()
	}
	pick, best := -1, 0.0
	for k, v := range s.vars {
		lit := b.lits[v]
		score := (0.01 + min(levels[k], 1-levels[k])) * (1 + s.items[k].profit*s.items[k].profit)
		if s.bound(profit-out[k]) >= cutoff {
			result.Ties = append(result.Ties, bound.Fix(lit))
		} else if s.bound(profit-in[k]) >= cutoff {
			result.Ties = append(result.Ties, bound.Fix(lit.Not()))
		} else if score > best {
			pick, best = k, score
		}
	}
	if pick >= 0 && 8*len(result.Ties) < len(s.vars) {
		lit := b.lits[s.vars[pick]]
		result.Children = []bound.Child{
			{Ties: []model.Tie{bound.Fix(lit)}, Bound: s.bound(profit - in[pick])}, {Ties: []model.Tie{bound.Fix(lit.Not())}, Bound: s.bound(profit - out[pick])},
		}
		if levels[pick] < 0.5 {
			slices.Reverse(result.Children)
		}
	}
}

// descend leaves the best shares that it finds in place, and returns them with
// the average level of each item. Its steps aim at the cutoff (Polyak's rule).
func (s *subproblem) descend(steps int, sink bound.Sink, work *budget.Budget) (*shares, []float64) {
	best, levels := &shares{}, make([]float64, len(s.items))
	least, factor, idle := 0.0, 1.0, 0
	for k := range steps {
		profit := s.evaluate()
		work.Spend(int64(itemTicks*len(s.items) + edgeTicks*len(s.edges)))
		for j, item := range s.items {
			levels[j] += (item.level - levels[j]) / float64(1+k/2)
		}
		if idle++; k == 0 || profit < least {
			least, idle = profit, 0
			s.save(best)
			if steps == rootSteps {
				sink.Raise(s.bound(profit), nil)
			}
		} else if idle >= patience {
			factor, idle = factor*0.7, 0
		}
		gap := min(profit-float64(s.constant-sink.Cutoff()), 0.1*s.size)
		if s.bound(profit) >= sink.Cutoff() || work.Exhausted() || !s.step(factor*gap) {
			break
		}
	}
	s.load(best)
	for k := range s.edges {
		s.divide(&s.edges[k])
	}
	return best, levels
}

func (b *Bound) point(s *subproblem, node *bound.Node, levels []float64) []bool {
	x := bound.Ones(node.Image)
	for k, v := range s.vars {
		x[v] = (levels[k] > 0.5) == b.lits[v].Positive()
	}
	return x
}
