package fixation

import (
	"math"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// largestTable is the most variables that one elimination enumerates.
const largestTable = 13

// cell is some inner variables with their border in the first three places.
// The constant 1 takes the first place of a border of fewer than three.
type cell struct {
	size    int
	weights [3 + largestTable][3 + largestTable]int64
}

// eliminate replaces inner variables, which are in no row and meet the rest only
// in the border, by their least energy as a function of the border. That
// function is even in three spins, and so quadratic. A border of three must
// leave the inner variables without fields.
func (s *presolver) eliminate(inner, border []model.Var) bool {
	places := [3]model.Lit{model.True, model.True, model.True}
	first := min(1, 3-len(border))
	for k, v := range border {
		places[first+k] = v.Lit(true)
	}
	c := &s.scratch.cell
	c.size = 3 + len(inner)
	for at, v := range inner {
		clear(c.weights[3+at][:c.size])
		c.weights[3+at][0] = s.vertices[v].field
		for _, e := range s.vertices[v].edges {
			if k := slices.Index(border, e.to); k >= 0 {
				c.weights[3+at][first+k] = e.weight
			} else {
				c.weights[3+at][3+slices.Index(inner, e.to)] = e.weight
			}
		}
	}
	s.work.Spend(100 + int64(4+c.size)<<(2+len(inner)))
	least, best, unique := c.solve()
	if !unique && s.KeepAll {
		return false
	}
	step := proof.Step{By: proof.ByTable, KeepsAll: unique, Numbers: least[:], Window: slices.Clone(places[first : first+len(border)])}
	for at, v := range inner {
		step.Eliminate = append(step.Eliminate, v.Lit(true))
		u := undo{v: v, arity: uint8(len(border))}
		copy(u.given[:], border)
		for ones := range uint(1) << len(border) {
			// Bit k of minus says that place k has spin -1. The mirror image solves
			// the rows in which that holds for the first place.
			minus := (^ones & (1<<len(border) - 1)) << first
			mirror := -(minus & 1)
			u.table |= uint8(^(best[(minus^mirror)>>1&3]^mirror)>>at&1) << ones
		}
		s.undo = append(s.undo, u)
	}
	s.apply(step)
	s.constant += (least[0] + least[1] + least[2] + least[3]) / 4
	s.add(places[0], places[1], (least[0]-least[1]+least[2]-least[3])/4)
	s.add(places[0], places[2], (least[0]+least[1]-least[2]-least[3])/4)
	s.add(places[1], places[2], (least[0]-least[1]-least[2]+least[3])/4)
	return true
}

// solve gives the first place the spin 1. For each set of the other two that has
// the spin -1, it returns the least energy, and the inner variables that then
// have the spin -1, as bits.
func (c *cell) solve() (least [4]int64, best [4]uint, unique bool) {
	unique = true
	count := c.size - 3
	for pattern := range least {
		var pulls [largestTable]int64
		var energy int64
		for at := range count {
			w := &c.weights[3+at]
			outside := w[0] + w[1]*int64(1-pattern&1*2) + w[2]*int64(1-pattern&2)
			pulls[at], energy = outside, energy+outside
			for k, weight := range w[3:c.size] {
				if pulls[at] += weight; k < at {
					energy += weight
				}
			}
		}
		least[pattern] = math.MaxInt64
		tied := false
		for code, minus := uint(1), uint(0); ; code++ {
			if energy <= least[pattern] {
				least[pattern], best[pattern], tied = energy, minus, energy == least[pattern]
			}
			at := bits.TrailingZeros(code)
			if at == count {
				break
			}
			minus ^= 1 << at
			change := 2 - 4*int64(minus>>at&1)
			energy += change * pulls[at]
			for k, weight := range c.weights[3+at][3:c.size] {
				pulls[k] += change * weight
			}
		}
		unique = unique && !tied
	}
	return least, best, unique
}
