package sdp

// A shift pays for the least eigenvalue of Z at every vertex, though its
// eigenvector often lies on a few. The cheapest diagonal that makes Z positive
// semidefinite is the dual of a relaxation of its own, with Z for its costs and
// no constraint but the unit rows. That takes a few dozen steps at the least
// rank. Its solution also tells whether a smaller share of the cuts would prove more.
//
// Adding d to an entry of the diagonal and taking d from b changes nothing at a
// point, so the certificate is valid however roughly all this is solved.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

// fitter finds that diagonal.
type fitter struct {
	plain *Solver // the relaxation whose costs are Z; it has no model
	// The entries beside the diagonal, in the order of the sparse costs of plain:
	// where they are, and their values in z, in k and in the X of plain.
	pattern          []dense.Pair
	own, cut, cosine []float32
	// relief is 1 less the share of the cuts, as last chosen for a rough point and for a polished one.
	relief      [2]float64
	leastFitted int // the order from which a node gets a fit
}

// fits reports whether the diagonal is worth fitting. The steep squares of
// equalities would stall the descent.
func (s *Solver) fits() bool {
	return s.n >= s.leastFitted && !slices.ContainsFunc(s.forms, func(f form) bool { return f.equality && !f.idle })
}

// fitDiagonal sets the share of the cuts and the diagonal of Z.
func (s *Solver) fitDiagonal() {
	s.preparePlain()
	offset := s.lift
	for u := range s.n {
		offset -= s.k[u*(s.padded+1)]
	}
	s.fullShare, s.anchor = s.fitShare(offset), math.Inf(1)
	for u, y := range s.plain.y {
		at := u * (s.padded + 1)
		change := s.fullShare*s.k[at] - s.z[at] - float64(y)
		s.z[at] += change
		s.base -= change
		s.size += 2 * math.Abs(change)
	}
}

// fitShare returns the best share of the cuts, and leaves the plain relaxation solved for it.
// The offset is what the cuts add to the bound apart from their entries beside the diagonal.
func (s *Solver) fitShare(offset float64) float64 {
	plain, relief := s.plain, &s.relief[0]
	if s.polished {
		relief = &s.relief[1]
	}
	for try, paid := 0, false; ; try++ {
		s.setPlainCosts(1 - *relief)
		plain.condition()
		if try == 0 {
			plain.minimize(firstFitSteps)
		}
		plain.minimize(fitSteps)
		pays := s.cutsPay(offset)
		if try == mostReliefs || try > 0 && pays != paid {
			break
		}
		paid = pays
		if pays {
			*relief = max(leastRelief, *relief/reliefStride)
		} else {
			*relief = min(1, *relief*reliefStride)
		}
	}
	plain.minimize(lastFitSteps)
	return 1 - *relief
}

// emptyPlain returns the plain relaxation without any costs.
func (s *Solver) emptyPlain() *Solver {
	if s.plain == nil {
		s.plain = &Solver{pool: newPool(), rng: s.rng, thin: s.thin.Kernels.Thin(dense.Ranks()[0])}
		s.plain.history = make([]secant, memory+1)
	}
	plain := s.plain
	plain.work, plain.inTree, plain.n, plain.padded = s.work, s.inTree, s.n, s.padded
	plain.sparse.Entries, plain.sparse.Ends = plain.sparse.Entries[:0], plain.sparse.Ends[:0]
	s.pattern, s.own, s.cut = s.pattern[:0], s.own[:0], s.cut[:0]
	plain.norms = arrays.Zeroed(plain.norms, s.n)
	return plain
}

// addToPattern appends an entry to the present row of the plain relaxation.
func (s *Solver) addToPattern(u, v int32, own, cut float64) {
	s.plain.sparse.Entries = append(s.plain.sparse.Entries, dense.Entry{Row: v})
	s.pattern = append(s.pattern, dense.Pair{A: u, B: v})
	s.own, s.cut = append(s.own, float32(own)), append(s.cut, float32(cut))
}

// preparePlain gives the plain relaxation the pattern of Z and a random point.
func (s *Solver) preparePlain() {
	plain := s.emptyPlain()
	for u := range s.n {
		for v := range s.n {
			at := min(u, v)*s.padded + max(u, v)
			if u != v && (s.z[at] != 0 || s.k[at] != 0) {
				s.addToPattern(int32(u), int32(v), s.z[at], s.k[at])
			}
		}
		plain.sparse.Ends = append(plain.sparse.Ends, int32(len(plain.sparse.Entries)))
	}
	plain.full = dense.Zeros(plain.full, s.padded*s.n)
	plain.resize()
	plain.shake(1)
	s.work.Spend(int64(budget.Gather*s.n*s.n + budget.Scatter*len(s.own)))
}

// setPlainCosts makes them those of Z at a share of the cuts.
func (s *Solver) setPlainCosts(share float64) {
	plain := s.plain
	clear(plain.norms)
	for at, p := range s.pattern {
		c := s.own[at] - float32(share)*s.cut[at]
		plain.sparse.Entries[at].Weight = c
		if plain.full != nil {
			plain.full[int(p.A)*s.n+int(p.B)] = c
		}
		plain.norms[p.A] += c * c
	}
	for u, squares := range plain.norms {
		plain.norms[u] = float32(math.Sqrt(float64(squares)))
	}
	s.work.Spend(int64(budget.Gather * len(s.own)))
}

// cutsPay reports whether the bound rises with the share of the cuts.
func (s *Solver) cutsPay(offset float64) bool {
	plain, slope := s.plain, offset
	s.cosine = arrays.Zeroed(s.cosine, len(s.cut))
	plain.thin.Dots(plain.v, plain.v, s.pattern, s.cosine)
	for at, x := range s.cosine {
		slope -= float64(s.cut[at] * x)
	}
	s.work.Spend(int64(budget.Gather * len(s.cut)))
	return slope > 0
}
