package sdp

// Whatever the multipliers are, the Lagrangian gives a matrix Z and a number b
// with s'Cs >= b + s'Zs at every feasible point. If Z + shift I has a Cholesky
// factor, then s'Cs >= b - n shift, less a margin for rounding.
//
// Every improving point then has s'(Z + shift I)s <= gap. With W the inverse of
// that matrix, the Cauchy-Schwarz inequality gives (c's)^2 <= gap c'Wc for any c.
// So s_u s_v = t is impossible when, for some p, q >= 0,
//
//	(p + q)^2 > gap (p^2 W_uu + q^2 W_vv + 2 p q t W_uv).
//
// The best choice is p = W_vv - t W_uv and q = W_uu - t W_uv. The idea is
// Helmberg's (Fixing variables in semidefinite relaxations).

import (
	"math"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const (
	panelOrder      = 100
	productsPerTick = 90
	solveOrder      = 60
	solvedPerTick   = 45
)

// slop is eight times the unit roundoff of float64. Margins are first-order
// error bounds in that unit, which leaves room for the higher orders.
const slop = 0x1p-50

type certificate struct {
	// Z is z - share k, where k is the part that comes from the cuts. Likewise b is
	// base + share lift. Both matrices are upper triangles.
	z, k        []float64
	base, lift  float64
	size, terms float64   // the sum and the number of the absolute values that went into them
	factor      []float64 // the vector that multiplies each form in use

	polished bool // the current point comes from a round of polishing
	dualized bool // the fields above belong to the current point

	fullShare float64   // of the cuts, without a shift
	anchor    float64   // a shift that suffices without any cuts; infinite after a fit of the diagonal
	shift     float64   // the last one that leastShift found
	u, t, w   []float64 // the factor of the shifted Z, the inverse of u', and W
	factored  float64   // the shift of the last factorization that succeeded
	trace     float64   // of the shifted Z
	bound     float64   // what the last factorization proved
}

// dualize forms Z and b from the multipliers at the current point. It needs X,
// and returns false if it is too late to finish.
func (s *Solver) dualize() bool {
	if s.dualized || s.late() {
		return s.dualized
	}
	n := s.padded
	s.z, s.k = dense.Zeros(s.z, n*n), dense.Zeros(s.k, n*n)
	s.base, s.lift, s.size, s.terms = 0, 0, s.mass, float64(s.n+4)
	for u := range s.n {
		row := s.z[u*n:][:s.n]
		for v := u + 1; v < s.n; v++ {
			row[v] = float64(s.weights[u*n+v]) * (s.scale / 2)
		}
	}
	s.kept = s.pool.active(s.kept[:0], 0)
	for i := range s.kept {
		s.dualizeCut(&s.kept[i])
	}
	s.dualizeRows()
	s.base += s.balance(s.z)
	s.lift -= s.balance(s.k)
	s.steepen()
	fitted := s.fits() && !s.late()
	if fitted {
		s.fitDiagonal()
	}
	s.base -= slop * s.terms * s.size
	s.work.Spend(int64(budget.Add*n*n + budget.Append*len(s.kept)))
	if s.late() { // the rows may have been left out in part
		return false
	}
	s.dualized = true
	if !fitted {
		s.setAnchor()
	}
	return true
}

// forceUnit is the grid of the multipliers of cuts in a certificate. It keeps them short in the log.
const forceUnit = 0x1p-18

func (c *cut) multiplier() float64 {
	return math.Floor(min(float64(c.force), 0x1p30)/forceUnit+0.5) * forceUnit
}

func (s *Solver) dualizeCut(c *cut) {
	force, members := c.multiplier(), c.members[:c.size]
	for i, a := range members {
		row := s.k[int(a>>1)*s.padded:]
		row[a>>1] += force
		for _, b := range members[i+1:] {
			if row[b>>1] += force * float64((a ^ b).unit()); a == b {
				row[b>>1] += force
			}
		}
	}
	s.lift += force
	s.size += force * float64(c.size*c.size+1)
	s.terms += float64(c.size)
}

// balance takes from the diagonal of m what makes each of its rows orthogonal to
// that of X, as they are at an optimum. It returns the total.
func (s *Solver) balance(m []float64) (total float64) {
	taken := make([]float64, s.n)
	for u := range s.n {
		row, x := m[u*s.padded:][:s.n], s.row(int32(u))[:s.n]
		own := taken[u] + row[u]
		for v := u + 1; v < len(row); v++ {
			product := row[v] * float64(x[v])
			own += product
			taken[v] += product
		}
		row[u] -= own
		total += own
		s.size += 2 * math.Abs(own)
	}
	return total
}

// add adds x s_u s_v to s'Zs.
func (s *Solver) add(u, v int32, x float64) {
	s.size += math.Abs(x)
	if u != v {
		x /= 2
	}
	s.z[int(min(u, v))*s.padded+int(max(u, v))] += x
}

// dualizeRows subtracts the constraints that come from rows. The products of a
// form a add up to (a's)(f's) for one vector f.
func (s *Solver) dualizeRows() {
	s.factor = arrays.Zeroed(s.factor, len(s.used)*s.n)
	for i := range s.constraints {
		c := &s.constraints[i]
		force := float64(c.force)
		s.base -= force * c.constant
		s.size += math.Abs(force * c.constant)
		s.terms += float64(len(c.terms) + 1)
		for _, t := range c.terms {
			if p := s.pairs[t.at]; int(p.A) < s.padded {
				s.add(p.A, p.B, -force*t.coef)
			} else {
				s.factor[(int(p.A)-s.padded)*s.n+int(p.B)] += force * t.coef
			}
		}
	}
	for at, l := range s.used {
		if s.late() {
			return
		}
		f, factor := &s.forms[l], s.factor[at*s.n:][:s.n]
		s.work.Spend(int64(budget.Add * s.n))
		for _, t := range f.terms {
			factor[t.at] -= float64(f.square()) * t.coef
		}
		s.subtractProduct(f, factor)
	}
}

// steepen adds a large multiple of the square of each equality to s'Zs. That
// costs no bound, and lifts Z nearly as a projection onto their null space would.
func (s *Solver) steepen() {
	for at, l := range s.used {
		if f := &s.forms[l]; f.equality && !s.late() {
			for _, a := range f.terms {
				weight := steepness / float64(f.norm) * a.coef
				s.factor[at*s.n+int(a.at)] -= weight
				for _, b := range f.terms {
					s.add(a.at, b.at, weight*b.coef)
				}
			}
			s.work.Spend(int64(budget.Gather * len(f.terms) * len(f.terms)))
		}
	}
}

// subtractProduct subtracts (a's)(f's) from s'Zs.
func (s *Solver) subtractProduct(a *form, f []float64) {
	for v, x := range f {
		if x != 0 {
			for _, t := range a.terms {
				s.add(t.at, int32(v), -x*t.coef)
			}
			s.work.Spend(int64(budget.Gather * len(a.terms)))
		}
	}
	s.terms += 8
}

// share returns the factor on the multipliers of the cuts that goes with a shift.
//
// The negative eigenvalues of Z lie mostly in directions that V lacks and the
// cuts have overdrawn. Scaling the cuts down lifts those about five times as
// fast as it lowers the others, which the shift then makes up for.
func (s *Solver) share(shift float64) float64 { return max(0, s.fullShare-shift/s.anchor) }

// factorize reports whether Z + shift I is positive definite, and if so sets the bound.
func (s *Solver) factorize(shift float64) bool {
	n, share := s.padded, s.share(shift)
	s.u, s.trace = dense.Zeros(s.u, n*n), 0
	for u := range n {
		if u >= s.n {
			s.u[u*n+u] = 1
			continue
		}
		row := s.u[u*n+u : u*n+s.n]
		z, k := s.z[u*n+u:][:len(row)], s.k[u*n+u:][:len(row)]
		for v := range row {
			row[v] = z[v] - share*k[v]
		}
		row[0] += shift
		s.trace += math.Abs(row[0])
	}
	s.work.Spend(int64(n * n * (n + panelOrder) / productsPerTick))
	if !s.cubic().Cholesky(s.u, n, nil) {
		return false
	}
	s.factored = shift
	s.bound = s.base + share*s.lift - float64(s.n)*shift - slop*(float64(n*(n+4))*s.trace+float64(s.n)*shift)
	return !math.IsNaN(s.bound)
}

// closes reports whether the certificate proves a bound above the target.
func (s *Solver) closes(target float64) bool {
	if !s.dualize() || s.late() {
		return false
	}
	room := 0.999 * (s.base + s.fullShare*s.lift - target) / (float64(s.n) + s.lift/s.anchor)
	return room > 0 && s.factorize(room) && s.bound > target
}

// setAnchor finds a shift that suffices without any cuts.
func (s *Solver) setAnchor() {
	guess := min(s.anchor/anchorMargin, s.size)
	if math.IsInf(s.anchor, 1) {
		guess = 1
	}
	s.fullShare, s.anchor = 1, 0
	s.anchor = anchorMargin * s.leastShift(guess, 0.005, 1.1)
}

// leastShift returns a shift that works and is within a ratio of the least one,
// or of floor if that is larger, and leaves the bound of that shift. It is infinite if none works.
func (s *Solver) leastShift(guess, floor, ratio float64) float64 {
	low, high := floor, max(guess, ratio*floor)
	for stride := ratio; !s.factorize(high); stride *= stride {
		if low, high = high, stride*high; !(low < s.size+1) || s.late() {
			return math.Inf(1)
		}
	}
	for stride := ratio; high > 1.01*ratio*low && !s.late(); stride *= stride {
		if middle := max(math.Sqrt(low*high), high/stride); s.factorize(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// late reports whether work is exhausted and a factorization is too slow to go on
// regardless. The end of a turn in a race is never late, since the bound decides the next one.
func (s *Solver) late() bool {
	return s.n > quickOrder && s.work.Exhausted() && (!s.inTree || s.work.Cancelled())
}

// cubic returns the kernels that take cubic time. Only a cancellation stops them,
// and their callers charge the work.
func (s *Solver) cubic() dense.Metered {
	kernels := dense.Metered{Kernels: s.thin.Kernels}
	if s.n > quickOrder {
		kernels.Work = budget.New(s.work.Context(), budget.Unlimited)
	}
	return kernels
}

// invert computes W for the last factorization, which must have succeeded. It
// returns false after a cancellation.
func (s *Solver) invert() bool {
	n := s.padded
	s.t, s.w = dense.Zeros(s.t, n*n), dense.Zeros(s.w, n*n)
	s.work.Spend(int64(n * n * (n + solveOrder) / solvedPerTick))
	return s.cubic().InvertFactor(s.t, s.u, n) && s.cubic().Inverse(s.w, s.t, n)
}

// cost returns a safe lower bound on s'(Z + shift I)s where s_u s_v = t and u < v.
func (s *Solver) cost(u, v int32, t float64) float64 {
	n := s.padded
	wu, wv, across := s.w[int(u)*(n+1)], s.w[int(v)*(n+1)], t*s.w[int(v)*n+int(u)]
	p, q := max(0, wv-across), max(0, wu-across)
	// The rounding of t leaves a residual, whose 1-norm is bounded as InvertFactor says.
	unit := slop * float64(n+4)
	reach := (p + q) * max(0, 1-unit*math.Sqrt(float64(n)*s.trace*max(wu, wv)))
	if reach == 0 {
		return 0
	}
	return reach * reach / ((p*p*wu+q*q*wv)*(1+2*unit) + 2*p*q*across) * (1 - unit)
}

// fix returns mergers that hold wherever s'Cs <= target, at most one for each
// vertex v. It needs W.
func (s *Solver) fix(target float64) (found []merger) {
	n, gap := s.padded, (target-s.bound)+slop*(math.Abs(target)+math.Abs(s.bound))
	for v := int32(1); int(v) < s.n; v++ {
		row := s.w[int(v)*n:][:v+1]
		for u, across := range row[:v] {
			wu, wv := s.w[u*(n+1)], row[v]
			if wu+wv+2*math.Abs(across) > gap*(wu*wv-across*across) && s.cost(int32(u), v, -math.Copysign(1, across)) > gap {
				found = append(found, merger{int32(u), v, across > 0})
				break
			}
		}
	}
	s.work.Spend(int64(s.n * s.n))
	return found
}
