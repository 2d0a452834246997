package feasible

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/model"
)

const (
	searchTicks = 50
	weightRange = 1e6 // how far a weight may move from its price
)

// point is a point with what it takes to price a move from it.
type point struct {
	*Layout
	*rowIndex
	x        []bool
	value    int64
	gradient []int64 // of the objective
	slopes   []slot  // the slots, with the slope of the row in place of the coefficient
	state    []rowState
	broken   heuristic.Set // rows that are violated
	journal  heuristic.Journal
	ticks    int64 // work not yet charged to a budget

	change  []int64 // by row; zero between calls of cost
	touched []int32
}

type rowState struct {
	activity, lower, upper int64
	weight                 float64 // the penalty for a unit of violation
}

// violation returns the distance from the row's range after a change of its activity.
func (r *rowState) violation(change int64) int64 { return max(r.excess(change), 0) }

// excess is the violation, or minus the room to the nearer side.
func (r *rowState) excess(change int64) int64 {
	a := r.activity + change
	return max(r.lower-a, a-r.upper)
}

// penalty returns by how much a change of the activity raises the penalty.
func (r *rowState) penalty(change int64) float64 {
	return r.weight * float64(r.violation(change)-r.violation(0))
}

// newPoint returns the point of zeros.
func newPoint(l *Layout, rows *rowIndex) point {
	const farSide = 2 * model.Headroom // beyond every activity, and safe to subtract from
	count := len(rows.rows)
	p := point{
		Layout: l, rowIndex: rows, x: make([]bool, len(l.linear)), gradient: slices.Clone(l.linear),
		slopes: rows.slots.Items, state: make([]rowState, count), broken: heuristic.NewSet(count), change: make([]int64, count),
		ticks: int64(budget.Scatter*len(l.linear) + budget.Visit*count),
	}
	if len(rows.products.Items) > 0 {
		p.slopes = slices.Clone(p.slopes)
	}
	for r, row := range rows.rows {
		p.state[r] = rowState{lower: min(max(row.Lower, -farSide), farSide), upper: min(max(row.Upper, -farSide), farSide), weight: rows.price[r]}
		p.broken.Put(int32(r), p.state[r].violation(0) > 0)
	}
	return p
}

// charge spends the ticks that have gathered.
func (p *point) charge(work *budget.Budget) {
	work.Spend(p.ticks)
	p.ticks = 0
}

func (p *point) feasible() bool { return len(p.broken.Members) == 0 }

func (p *point) resetWeights() {
	for r, price := range p.price {
		p.state[r].weight = price
	}
	p.ticks += int64(len(p.price))
}

// direction is the change of x_v when it flips.
func (p *point) direction(v model.Var) int64 {
	if p.x[v] {
		return -1
	}
	return 1
}

func (p *point) slopesOf(v model.Var) []slot {
	from, to := p.slots.Span(int32(v))
	return p.slopes[from:to]
}

func (p *point) flip(v model.Var) {
	p.flipInObjective(v, p.direction(v))
	p.flipInRows(v)
}

// flipInObjective is the half of a flip that leaves x and the rows alone.
func (p *point) flipInObjective(v model.Var, direction int64) {
	links, gradient := p.links.Of(int32(v)), p.gradient
	p.value += direction * gradient[v]
	for _, e := range links {
		gradient[e.To] += direction * e.Coef
	}
	p.journal.Note(int32(v))
	p.ticks += int64(budget.Visit + len(links))
}

// flipInRows is the other half. It returns the rise of the penalties.
func (p *point) flipInRows(v model.Var) float64 {
	d, products, slopes := p.direction(v), p.products.Of(int32(v)), p.slopesOf(v)
	p.x[v] = !p.x[v]
	for _, e := range products {
		p.slopes[e.slot].coef += d * e.coef
	}
	var rise float64
	for _, s := range slopes {
		row := &p.state[s.row]
		before := row.violation(0)
		row.activity += d * s.coef
		if after := row.violation(0); after != before {
			rise += row.weight * float64(after-before)
			p.broken.Put(s.row, after > 0)
		}
	}
	p.ticks += int64(budget.Visit + len(products) + budget.Branch*len(slopes))
	return rise
}

// moveTo flips its way to x, and reports whether it got there before a cancellation.
func (p *point) moveTo(x []bool, work *budget.Budget) bool {
	work.Spend(int64(len(x)))
	for v, value := range x {
		if p.x[v] == value {
			continue
		}
		p.flip(model.Var(v))
		p.charge(work)
		if work.Cancelled() {
			return false
		}
	}
	return true
}

// flipCost returns the change of the penalized objective when v flips.
func (p *point) flipCost(v model.Var) float64 {
	return float64(p.direction(v)*p.gradient[v]) + p.flipPenalty(v)
}

// flipPenalty returns the change of the penalties when v flips.
func (p *point) flipPenalty(v model.Var) float64 {
	d, slopes := p.direction(v), p.slopesOf(v)
	var rise float64
	for _, s := range slopes {
		rise += p.state[s.row].penalty(d * s.coef)
	}
	p.ticks += int64(budget.Visit + budget.Gather*len(slopes))
	return rise
}

// pricedCost is like flipCost, but takes each inequality to be tight. That is
// the fairer measure of a flip that is half of a swap.
func (p *point) pricedCost(v model.Var) float64 {
	cost, slopes := float64(p.gradient[v]), p.slopesOf(v)
	for _, s := range slopes {
		if p.rows[s.row].Lower == model.NoLower {
			cost += p.state[s.row].weight * float64(s.coef)
		} else if p.rows[s.row].Upper == model.NoUpper {
			cost -= p.state[s.row].weight * float64(s.coef)
		}
	}
	p.ticks += int64(budget.Scatter + budget.Gather*len(slopes))
	return float64(p.direction(v)) * cost
}

// cost returns the change of the penalized objective when distinct variables flip together.
func (p *point) cost(flips []model.Var) float64 {
	var objective int64
	p.touched = p.touched[:0]
	for k, v := range flips {
		d := p.direction(v)
		objective += d * p.gradient[v]
		for _, s := range p.slopesOf(v) {
			p.change[s.row] += d * s.coef
			p.touched = append(p.touched, s.row)
		}
		for _, u := range flips[:k] {
			both := d * p.direction(u)
			objective += both * p.product(v, u)
			if len(p.products.Items) > 0 {
				p.addRowProducts(v, u, both)
			}
		}
	}
	cost := float64(objective)
	for _, r := range p.touched {
		if p.change[r] != 0 {
			cost += p.state[r].penalty(p.change[r])
			p.change[r] = 0
		}
	}
	p.ticks += int64(budget.Visit*len(flips) + budget.Branch*len(p.touched))
	return cost
}

func (p *point) addRowProducts(v, u model.Var, sign int64) {
	links := p.products.Of(int32(v))
	at, _ := slices.BinarySearchFunc(links, u, func(e rowLink, u model.Var) int { return int(e.to - u) })
	for ; at < len(links) && links[at].to == u; at++ {
		p.change[p.slopes[links[at].slot].row] += sign * links[at].coef
	}
	p.ticks += searchTicks
}

// reweigh raises the weights of the broken rows by a factor, and lowers all if
// none is broken. A search then oscillates about the boundary of the feasible set.
func (p *point) reweigh(factor float64) {
	for _, r := range p.broken.Members {
		p.state[r].weight = min(p.state[r].weight*factor, p.price[r]*weightRange)
	}
	p.ticks += int64(budget.Add * len(p.broken.Members))
	if !p.feasible() {
		return
	}
	for r, price := range p.price {
		p.state[r].weight = max(p.state[r].weight/factor, price/weightRange)
	}
	p.ticks += int64(budget.Gather * len(p.price))
}
