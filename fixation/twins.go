package fixation

import (
	"math/bits"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// twinsRule merges two variables, in no row, whose other edges nearly agree
// (Rehfeldt, Koch and Shinano 2023). With t = -sign w_uv and any a, b > 0,
//
//	(a + b) |w_uv| >= sum over k of |a w_uk - t b w_vk|  gives s_u = t s_v,
//
// where the fields are one more k. Where the tie is broken, a times the gain of
// flipping u plus b times the gain of flipping v is at least the difference of
// the two sides, so one of the flips loses nothing. A strict inequality keeps
// every optimum. Without an edge between them, the two must be proportional.
type twinsRule struct {
	weights []int64 // by variable: its weight to the one that is visited; all 0 between visits
}

func (r *twinsRule) visit(s *scope, u model.Var) *change {
	x := &s.vertices[u]
	if x.locks != 0 || len(x.edges) == 0 {
		return nil
	}
	s.prefetch(x.edges)
	weights := byVariable(s, &r.weights)
	for _, e := range x.edges {
		weights[e.to] = e.weight
	}
	s.work.Spend(times(len(x.edges), s.cost.markedEdge))
	c := r.findTwin(s, u)
	for _, e := range x.edges {
		weights[e.to] = 0
	}
	return c
}

func (r *twinsRule) findTwin(s *scope, u model.Var) *change {
	x := &s.vertices[u]
	via := x.edges[0]
	for _, e := range x.edges {
		y := &s.vertices[e.to]
		if len(y.edges) < len(s.vertices[via.to].edges) {
			via = e
		}
		// A neighbour that still waits for this rule tests the pair in its turn.
		if !s.stillToVisit(e.to) && len(y.edges) <= crowdedDegree+4*len(x.edges) {
			if c := r.testTwin(s, u, e.to.Lit(e.weight < 0), abs(e.weight)); c != nil {
				return c
			}
		}
	}
	if s.keepAll {
		return nil
	}
	// A twin that is no neighbour shares the neighbour of least degree.
	others := s.vertices[via.to].edges
	others = others[max(0, int(via.back)-crowdedDegree):min(len(others), int(via.back)+crowdedDegree)]
	s.work.Spend(times(len(others), s.cost.twinCandidate))
	for _, e := range others {
		y := &s.vertices[e.to]
		if e.to != u && len(y.edges) == len(x.edges) && r.weights[e.to] == 0 &&
			sameProduct(x.mass, abs(e.weight), y.mass, abs(via.weight)) {
			if c := r.testTwin(s, u, e.to.Lit((e.weight > 0) == (via.weight > 0)), 0); c != nil {
				return c
			}
		}
	}
	return nil
}

func sameProduct(a, b, c, d int64) bool { return a*b == c*d } // overflow only costs a test

// testTwin tries the factors 1 and 1, and those that make the other edges weigh the same.
func (r *twinsRule) testTwin(s *scope, u model.Var, twin model.Lit, weight int64) *change {
	x, y := &s.vertices[u], &s.vertices[twin.Var()]
	if y.locks != 0 {
		return nil
	}
	restU, restV := x.mass+abs(x.field)-weight, y.mass+abs(y.field)-weight
	// Keep each factor times its variable's weights below 2^61.
	shift := max(0, bits.Len64(uint64(restU+weight))+bits.Len64(uint64(restV+weight))-61)
	for _, factors := range [2][2]int64{{1, 1}, {restV >> shift, restU >> shift}} {
		a, b := factors[0], factors[1]
		if a == 0 || b == 0 {
			continue
		}
		left := a*weight + b*weight
		right := r.distance(s, u, twin, a, b, a*restU, left)
		if s.allows(left - right) {
			divisor := model.GCD(a, b)
			ties := s.tieBetween(u.Lit(true), twin)
			if ties[0].Var != u {
				a, b = b, a
			}
			return s.propose(proof.Step{
				By: proof.ByTwins, KeepsAll: left > right, Ties: ties,
				Numbers: []int64{a / divisor, b / divisor, left / divisor, right / divisor},
			})
		}
	}
	return nil
}

// distance returns the right side of the test, or something above limit. rest is a
// times the sum of the weights of u without the twin's.
func (r *twinsRule) distance(s *scope, u model.Var, twin model.Lit, a, b, rest, limit int64) int64 {
	y, field := &s.vertices[twin.Var()], a*s.vertices[u].field
	b *= spinOf(twin)
	sum, ticks := abs(field-b*y.field), s.cost.twinTest
	rest -= abs(field)
	for _, e := range y.edges {
		if sum > limit {
			break
		}
		ticks += s.cost.twinEdge
		if e.to != u {
			own := a * r.weights[e.to]
			sum += abs(own - b*e.weight)
			rest -= abs(own)
		}
	}
	s.work.Spend(ticks)
	return sum + rest
}
