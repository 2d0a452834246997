package assignment

// The semidefinite relaxation has a non-negative matrix Y for the products of the cells. Only n - 1
// blocks of order n must be semidefinite: for each vector u of an orthonormal basis of the places, the
// products of the numbers 1 and (Xu)_i, where X is the permutation matrix. With the eigenvectors of the
// distances as the basis, that keeps most of the strength, and a step costs n^5 in place of n^6.
//
// Douglas-Rachford splitting alternates between the non-negative matrices, with the
// cost c, and those that keep the rows and have semidefinite blocks. For its state t, a step is
//
//	Y = max(t - c, 0),  W = 2Y - t,  D = W - (the projection of W),  t += relaxation (Y - t - D).
//
// Here c is infinite for two cells in one line and for a dead cell. D is made of multipliers of the
// rows and of the negative part of each block, which squares.go turns into a bound. Nothing here needs to be exact.

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const (
	relaxation = 1.7
	roundSteps = 16
	signSteps  = 8 // of the iteration for the sign of a block
	// stiffness is the unit of the costs, over the norm of their product form for each item. It sets the pace of the dual against that of Y.
	stiffness = 2.5
	infinite  = 1e30

	entryTicks      = 2  // of a step, besides its products
	productsPerTick = 16 // in float32
)

// iterate is the state of a splitting, as a node leaves it to its children.
type iterate struct {
	items, places []int
	state         []float32
}

// splitting solves the relaxation of one node. A matrix over pairs of cells has a row for each two items i <= k,
// and in it the entry j size + l for item i in place j and item k in place l.
type splitting struct {
	kernels     dense.Kernels
	costs       *table
	unit        float64 // the cost that counts as 1
	size        int
	order       int // size, padded
	rows, width int // of a matrix over pairs, padded

	state, cost, reflected, dual []float32 // t, c, W and D

	basis            [][]float32
	outer, outerDown []float32 // the products uu' of the basis as rows, and as columns
	blocks           []float32 // a row for each two items, and a column for each vector of the basis
	corners          []float32 // by block: the multiplier of its entry 1
	borders          []float32 // by block and item: that of its entries (Xu)_i
	// The multipliers of the rows. Cell (i, j) has byItem at (i size + k) size + j for its products with
	// item k, and byPlace at i width + j size + l for those with place l. After a pass they hold the sums of W.
	byItem, byPlace []float32

	block, sign, square, spare, across, means []float32 // scratch
}

// row returns where the row of two items begins, in units of rows.
func row(i, k int) int { return k*(k+1)/2 + i }

// load prepares the relaxation of a table, from the state of an ancestor or nil.
func (s *splitting) load(costs *table, unit float64, basis [][]float32, from *iterate, work *budget.Budget) {
	size := len(costs.items)
	s.costs, s.unit, s.size, s.basis, s.order = costs, unit, size, basis, dense.Pad(size, dense.Block)
	s.rows, s.width = dense.Pad(row(0, size), dense.Block), dense.Pad(size*size, dense.Lanes)
	s.state = dense.Zeros[float32](nil, s.rows*s.width)
	zero := func(length int, all ...*[]float32) {
		for _, v := range all {
			*v = dense.Zeros(*v, length)
		}
	}
	zero(s.rows*s.width, &s.cost, &s.reflected, &s.dual)
	zero(s.order*s.width, &s.outer, &s.outerDown, &s.byItem, &s.byPlace, &s.across)
	zero(s.order*s.order, &s.block, &s.sign, &s.square, &s.spare, &s.borders, &s.means)
	zero(s.rows*s.order, &s.blocks)
	zero(size, &s.corners)
	for m, u := range basis {
		for at := range size * size {
			product := u[at/size] * u[at%size]
			s.outer[m*s.width+at], s.outerDown[at*s.order+m] = product, product
		}
	}
	s.loadCosts()
	if from != nil {
		s.inherit(from)
	}
	s.pass(0)
	work.Spend(s.stepTicks())
}

// loadCosts sets c, and t to the state in which Y is the mean of all permutations.
func (s *splitting) loadCosts() {
	size, t := s.size, s.costs
	for k := range size {
		for i := range k + 1 {
			at := row(i, k) * s.width
			for j := range size {
				a := i*size + j
				for l, pair := range t.pair[a*len(t.cell)+k*size:][:size] {
					switch {
					case t.dead[a] || t.dead[k*size+l] || (i == k) != (j == l):
						s.cost[at] = infinite
					case i == k:
						s.cost[at] = float32(float64(t.cell[a]) / s.unit)
						s.state[at] = s.cost[at] + 1/float32(size)
					default:
						s.cost[at] = float32(float64(pair) / (2 * s.unit))
						s.state[at] = s.cost[at] + 1/float32(size*size-size)
					}
					at++
				}
			}
		}
	}
}

// inherit takes the entries of the cells that are left.
func (s *splitting) inherit(from *iterate) {
	size := len(from.items)
	items, places, width := positions(s.costs.items, from.items), positions(s.costs.places, from.places), dense.Pad(size*size, dense.Lanes)
	for k := range items {
		for i := range k + 1 {
			to, old := s.state[row(i, k)*s.width:], from.state[row(items[i], items[k])*width:]
			for j, p := range places {
				for l, q := range places {
					to[j*s.size+l] = old[p*size+q]
				}
			}
		}
	}
}

// positions returns where each member of a sorted part stands in the sorted whole.
func positions(part, whole []int) (at []int) {
	for k, member := range whole {
		if len(at) < len(part) && part[len(at)] == member {
			at = append(at, k)
		}
	}
	return at
}

// round does some steps, and returns their table. It returns nil if it is cancelled, or the numbers have run away.
func (s *splitting) round(work *budget.Budget) *table {
	for range roundSteps {
		s.project(func(m int) {
			s.roughNegativePart()
			s.writeBlock(m)
		})
		s.pass(relaxation)
		work.Spend(s.stepTicks())
		if work.Cancelled() {
			return nil
		}
	}
	return s.certify(work)
}

// exclude kills cells from now on.
func (s *splitting) exclude(dead []bool) {
	for a := range dead {
		if !dead[a] || s.costs.dead[a] {
			continue
		}
		s.costs.kill(a)
		for b := range dead {
			first, second := min(a, b), max(a, b)
			s.cost[row(first/s.size, second/s.size)*s.width+first%s.size*s.size+second%s.size] = infinite
		}
	}
}

// hopes estimates what choosing each cell of the last table adds to the bound
// besides its cost: the squares at the point where that cell alone has moved from its value in Y to 1.
func (s *splitting) hopes() []float64 {
	hopes := make([]float64, s.size*s.size)
	for a := range hopes {
		i, j := a/s.size, a%s.size
		var curvature float32
		for m, u := range s.basis {
			curvature -= s.blocks[row(i, i)*s.order+m] * u[j] * u[j]
		}
		at := row(i, i)*s.width + j*s.size + j
		move := 1 - max(0, s.state[at]-s.cost[at])
		hopes[a] = s.unit * float64(curvature*move*move)
	}
	return hopes
}

func (s *splitting) stepTicks() int64 {
	entries, cube := s.rows*s.width, s.order*s.order*s.order
	return int64(entryTicks*entries + (2*entries*s.order+2*signSteps*s.size*cube)/productsPerTick)
}

// pass adds the multipliers to dual, moves the state by the given share of a step, and finds W and its sums.
func (s *splitting) pass(share float32) {
	size, k32 := s.size, s.kernels
	for k := range size {
		for i := range k + 1 {
			dual := s.dual[row(i, k)*s.width:][:s.width]
			k32.Add(dual, dual, 1, s.byPlace[i*s.width:])
			k32.Add(dual, dual, 1, s.across[k*s.width:])
		}
	}
	clear(s.byPlace)
	clear(s.across)
	first, second := s.spare[:size], s.square[:size]
	for k := range size {
		for i := range k + 1 {
			at := row(i, k) * s.width
			ofFirst, ofSecond := s.byItem[(i*size+k)*size:][:size], s.byItem[(k*size+i)*size:][:size]
			copy(first, ofFirst)
			copy(second, ofSecond)
			clear(ofSecond)
			for j, own := range first {
				from := at + j*size
				ofFirst[j] = advance(s.state[from:], s.cost[from:], s.reflected[from:], s.dual[from:], second, ofSecond, own, share)
			}
			if i == k { // the two kinds of sum have shared their place
				for j := range ofFirst {
					ofFirst[j] = sum(s.reflected[at+j*size:][:size])
				}
			} else {
				across := s.across[k*s.width:][:s.width]
				k32.Add(across, across, 1, s.reflected[at:])
			}
			byPlace := s.byPlace[i*s.width:][:s.width]
			k32.Add(byPlace, byPlace, 1, s.reflected[at:])
		}
	}
	for i := range size {
		for j := range size {
			for l := range size {
				s.byPlace[i*s.width+j*size+l] += s.across[i*s.width+l*size+j]
			}
		}
	}
}

// advance is a pass over the products of one cell with one item. It adds W to sums, and returns its total.
func advance(state, cost, reflected, dual, multipliers, sums []float32, own, share float32) (total float32) {
	n := len(sums)
	state, cost, reflected, dual, multipliers = state[:n], cost[:n], reflected[:n], dual[:n], multipliers[:n]
	for l, t := range state {
		d := dual[l] + own + multipliers[l]
		t += share * ((reflected[l]-t)/2 - d)
		y := t - cost[l]
		w := y + math.Float32frombits(math.Float32bits(y)&math.MaxInt32) - t
		state[l], reflected[l], dual[l] = t, w, d
		sums[l] += w
		total += w
	}
	return total
}
