package definite

// A sparse Cholesky factorization. Vertices whose rows of the factor U have one pattern form a
// front, which the dense kernels factor. It then updates the fronts of its boundary.
//
// Each entry of U is a sum in some order, times the reciprocal of a pivot. So success implies
// U'U = A + E with |E| <= (n + 3) u |U'||U|, as for [dense.Metered.Cholesky]. If no row of U has more
// than w entries, the entries of |U'||U| add up to at most w times the trace of U'U.

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const (
	// mostPivots keeps the panel of a front within the cache.
	mostPivots = 96

	productsPerTick = 14
	frontTicks      = 400
)

// front is consecutive rows of the factor. Its panel has their columns and then those of the boundary, each padded.
type front struct {
	first, pivots int32   // places in the order
	boundary      []int32 // later places, rising
	panel         []float64
}

func (f *front) height() int { return dense.Pad(int(f.pivots), dense.Block) }
func (f *front) width() int  { return f.height() + dense.Pad(len(f.boundary), dense.Block) }

// Plan is how to factor the matrices of one pattern.
type Plan struct {
	Order []int32 // the vertices
	Ticks int64   // of one factorization

	fronts       []front
	place, owner []int32 // by vertex, and by place its front
	cells        int     // of all panels
	widest       int
}

// NewPlan returns nil if the factor would have more than the given entries, or after a cancellation.
func NewPlan(m *Matrix, mostEntries int, work *budget.Budget) *Plan {
	n := len(m.Rows)
	p, e := &Plan{place: make([]int32, n)}, newEliminator(m, work)
	for len(p.Order) < n {
		pivots, boundary := e.next()
		all := slices.Concat(pivots, boundary)
		for first := 0; first < len(pivots); first += mostPivots {
			end := min(first+mostPivots, len(pivots))
			p.addFront(all[first:end], all[end:])
		}
		if p.cells > mostEntries || work.Cancelled() {
			return nil
		}
	}
	for k := range p.fronts {
		f := &p.fronts[k]
		f.boundary = arrays.At(p.place, f.boundary)
		slices.Sort(f.boundary)
		work.Spend(int64(budget.Search * len(f.boundary)))
	}
	return p
}

// addFront appends one whose boundary still names vertices.
func (p *Plan) addFront(pivots, boundary []int32) {
	f := front{first: int32(len(p.Order)), pivots: int32(len(pivots)), boundary: boundary}
	for _, v := range pivots {
		p.place[v] = int32(len(p.Order))
		p.Order = append(p.Order, v)
		p.owner = append(p.owner, int32(len(p.fronts)))
	}
	p.fronts = append(p.fronts, f)
	p.cells += f.height() * f.width()
	p.widest = max(p.widest, f.width())
	cells, updates := int64(f.height()*f.width()), int64(len(boundary))*int64(len(boundary))/2
	p.Ticks += frontTicks + cells + updates + int64(f.pivots)*(cells/2+updates)/productsPerTick
}

// Factor reports whether m has a Cholesky factor. If so, s'Ms >= -margin for every s of signs.
// Only a cancellation stops it.
func (p *Plan) Factor(m *Matrix, work *budget.Budget) (margin float64, ok bool) {
	work.Spend(p.Ticks)
	kernels := dense.Metered{Kernels: dense.Best(), Work: budget.New(work.Context(), budget.Unlimited)}
	p.load(m)
	strip, columns := dense.Zeros[float64](nil, dense.Block*p.widest), make([]int32, p.widest)
	for k := range p.fronts {
		f := &p.fronts[k]
		if !kernels.CholeskyRows(f.panel, f.height(), f.width(), nil) {
			return 0, false
		}
		p.update(f, kernels.Kernels, strip, columns)
	}
	return slop * float64(len(m.Rows)+4) * float64(p.widest) * floats.Sum(m.Diagonal), true
}

// load writes m into the panels.
func (p *Plan) load(m *Matrix) {
	column := make([]int, len(m.Rows)) // by place
	for k := range p.fronts {
		f := &p.fronts[k]
		height, width := f.height(), f.width()
		f.panel = dense.Zeros(f.panel, height*width)
		for at, place := range f.boundary {
			column[place] = height + at
		}
		for row := height - 1; row >= 0; row-- {
			if row >= int(f.pivots) {
				f.panel[row*width+row] = 1
				continue
			}
			own := f.first + int32(row)
			column[own], f.panel[row*width+row] = row, m.Diagonal[p.Order[own]]
			for _, e := range m.Rows[p.Order[own]] {
				if place := p.place[e.Column]; place > own {
					f.panel[row*width+column[place]] = e.Value
				}
			}
		}
	}
}

// update subtracts the products of the boundary's columns of a factored front from the later fronts.
func (p *Plan) update(f *front, kernels dense.Kernels, strip []float64, columns []int32) {
	var target *front
	for top := 0; top < len(f.boundary); top += dense.Block {
		width := f.width() - f.height() - top
		kernels.GramStrip(strip, f.panel[f.height()+top:], f.width(), int(f.pivots), width)
		for at := top; at < min(top+dense.Block, len(f.boundary)); at++ {
			if owner := &p.fronts[p.owner[f.boundary[at]]]; owner != target {
				target = owner
				target.locate(f.boundary[at:], columns[at:])
			}
			row, products := target.panel[int(columns[at])*target.width():], strip[(at-top)*(width+1):]
			for k, column := range columns[at:len(f.boundary)] {
				row[column] -= products[k]
			}
		}
	}
}

// locate finds the columns of some rising places, all of which the front has.
func (f *front) locate(places, columns []int32) {
	at := 0
	for k, place := range places {
		if place < f.first+f.pivots {
			columns[k] = place - f.first
			continue
		}
		for f.boundary[at] != place {
			at++
		}
		columns[k] = int32(f.height() + at)
	}
}
