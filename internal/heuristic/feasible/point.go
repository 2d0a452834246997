package feasible

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// point is a point with what it takes to price a move from it.
type point struct {
	*Layout
	x        []bool
	value    int64
	gradient []int64 // of the objective
	slope    []int64 // of the rows, by slot
	activity []int64
	broken   int // rows that are violated
	weight   []float64
	ticks    int64 // work not yet charged to a budget

	change  []int64 // by row; zero between calls of cost
	touched []int32
}

func newPoint(l *Layout) point {
	p := point{
		Layout: l, x: make([]bool, len(l.linear)), gradient: slices.Clone(l.linear), slope: slices.Clone(l.slotCoef),
		activity: make([]int64, len(l.rows)), weight: slices.Clone(l.price), change: make([]int64, len(l.rows)),
	}
	for r := range l.rows {
		if p.violation(int32(r), 0) > 0 {
			p.broken++
		}
	}
	return p
}

// violation returns the distance from the row's range after a change of its activity.
func (p *point) violation(r int32, change int64) int64 {
	switch row, a := p.rows[r], p.activity[r]+change; {
	case a < row.Lower:
		return row.Lower - a
	case a > row.Upper:
		return a - row.Upper
	}
	return 0
}

// direction is the change of x_v when it flips.
func (p *point) direction(v model.Var) int64 {
	if p.x[v] {
		return -1
	}
	return 1
}

func (p *point) flip(v model.Var) {
	d := p.direction(v)
	p.x[v] = !p.x[v]
	p.value += d * p.gradient[v]
	for _, e := range p.links[v] {
		p.gradient[e.to] += d * e.coef
	}
	for _, e := range p.rowLinks[v] {
		p.slope[e.slot] += d * e.coef
	}
	for slot := p.first[v]; slot < p.first[v+1]; slot++ {
		r := p.slotRow[slot]
		p.broken -= int(min(p.violation(r, 0), 1))
		p.activity[r] += d * p.slope[slot]
		p.broken += int(min(p.violation(r, 0), 1))
	}
	p.ticks += int64(10 + len(p.links[v]) + len(p.rowLinks[v]) + 4*int(p.first[v+1]-p.first[v]))
}

func (p *point) moveTo(x []bool) {
	for v, value := range x {
		if p.x[v] != value {
			p.flip(model.Var(v))
		}
	}
}

// flipCost returns the change of the penalized objective when v flips.
func (p *point) flipCost(v model.Var) float64 {
	d := p.direction(v)
	cost := float64(d * p.gradient[v])
	for slot := p.first[v]; slot < p.first[v+1]; slot++ {
		r := p.slotRow[slot]
		cost += p.weight[r] * float64(p.violation(r, d*p.slope[slot])-p.violation(r, 0))
	}
	p.ticks += int64(6 + 4*(p.first[v+1]-p.first[v]))
	return cost
}

// pricedCost is like flipCost, but takes each inequality to be tight. That is
// the fairer measure of a flip that is half of a swap.
func (p *point) pricedCost(v model.Var) float64 {
	cost := float64(p.gradient[v])
	for slot := p.first[v]; slot < p.first[v+1]; slot++ {
		if r := p.slotRow[slot]; p.rows[r].Lower == model.NoLower {
			cost += p.weight[r] * float64(p.slope[slot])
		} else if p.rows[r].Upper == model.NoUpper {
			cost -= p.weight[r] * float64(p.slope[slot])
		}
	}
	p.ticks += int64(4 + 3*(p.first[v+1]-p.first[v]))
	return float64(p.direction(v)) * cost
}

// cost returns the change of the penalized objective when distinct variables flip together.
func (p *point) cost(flips []model.Var) float64 {
	var objective int64
	p.touched = p.touched[:0]
	for k, v := range flips {
		d := p.direction(v)
		objective += d * p.gradient[v]
		for slot := p.first[v]; slot < p.first[v+1]; slot++ {
			r := p.slotRow[slot]
			p.change[r] += d * p.slope[slot]
			p.touched = append(p.touched, r)
		}
		for _, u := range flips[:k] {
			both := d * p.direction(u)
			objective += both * p.product(v, u)
			if len(p.rowLinks[v]) > 0 {
				p.addRowProducts(v, u, both)
			}
		}
	}
	cost := float64(objective)
	for _, r := range p.touched {
		if p.change[r] != 0 {
			cost += p.weight[r] * float64(p.violation(r, p.change[r])-p.violation(r, 0))
			p.change[r] = 0
		}
	}
	p.ticks += int64(12*len(flips) + 5*len(p.touched))
	return cost
}

func (p *point) addRowProducts(v, u model.Var, sign int64) {
	links := p.rowLinks[v]
	at, _ := slices.BinarySearchFunc(links, u, func(e rowLink, u model.Var) int { return int(e.to - u) })
	for ; at < len(links) && links[at].to == u; at++ {
		p.change[p.slotRow[links[at].slot]] += sign * links[at].coef
	}
	p.ticks += 50
}
