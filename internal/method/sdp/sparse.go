package sdp

// The certificate of a large model. With K the entries that the cuts put beside the diagonal, and any d,
//
//	s'Cs >= s'(C - share K + diag d)s - sum d - share times the sum of multiplier (size - 1) over the cuts.
//
// A plain relaxation chooses the share and d, as in diagonal.go. Package definite then finds and proves the shift
// that makes the matrix positive semidefinite: by a sparse factor if that is small, and otherwise by a trace.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/definite"
)

type sparseCertificate struct {
	mostEntries int // of a factor
	degree      int // of the last trace, or 0
	matrix      *definite.Matrix
	stiffness   []float64       // by vertex: its part in a shift
	trace       *definite.Trace // the one that is being made, or nil
}

// certify raises the bound by the present multipliers, or else begins a trace that will and returns false.
// The target is for s'Cs.
func (l *Large) certify(target float64) bool {
	l.fitMatrix()
	spectrum := l.matrix.Spectrum(l.stiffness, lanczosSteps, l.rng, l.work)
	if l.valueOf(l.matrix.Shifted(-spectrum.Least, l.stiffness), 0) <= l.proved {
		l.degree = 0
		return true
	}
	plan := definite.NewPlan(l.matrix, l.mostEntries, l.work)
	if plan == nil {
		l.degree = min(max(leastDegree, 3*l.degree), mostDegree)
		if len(l.kept) > 0 {
			l.degree = mostDegree
		}
		l.trace = definite.NewTrace(l.matrix, l.stiffness, spectrum, l.degree)
		return false
	}
	l.degree = 0
	gap := min(target-l.base+floats.Sum(l.matrix.Diagonal), widestGap*l.mass)
	excess := max(shiftExcess*math.Abs(spectrum.Least), fittedWaste*gap/floats.Sum(l.stiffness), leastExcess)
	for ; !l.late(); excess *= excessGrowth {
		shifted := l.matrix.Shifted(excess-spectrum.Least, l.stiffness)
		if l.valueOf(shifted, 0) <= l.proved {
			break
		}
		if margin, ok := plan.Factor(shifted, l.work); ok {
			l.conclude(shifted, margin, plan.Order, nil)
			break
		}
	}
	return true
}

// wantsHigherDegree reports whether that would gain more than cuts.
func (l *Large) wantsHigherDegree() bool { return l.degree > 0 && l.degree < mostDegree }

// continueTrace works on the trace for a while, and reports whether it is finished.
func (l *Large) continueTrace() bool {
	t := l.trace
	if !t.Advance(l.work.Sub(firstReport)) {
		return false
	}
	scales := arrays.Map(t.Scales, func(scale float64) float64 { return scale * math.Sqrt(l.scale) })
	margin := slop * math.Abs(t.Shift()) * floats.Sum(l.stiffness)
	l.conclude(l.matrix.Shifted(t.Shift(), l.stiffness), margin, nil, &Chebyshev{t.Degree, t.Radius(), scales})
	l.trace = nil
	return true
}

// valueOf returns the bound that follows where s'Ms >= -margin.
func (l *Large) valueOf(m *definite.Matrix, margin float64) int64 {
	margin += slop * l.terms * (l.size + floats.Norm(m.Diagonal, 1))
	if l.proves { // the checker has roundings of its own
		margin = 2*margin + caution*(l.mass+1)
	}
	if proved := l.base - floats.Sum(m.Diagonal) - margin; proved > math.Inf(-1) {
		return l.value(proved)
	}
	return l.proved
}

// conclude takes the bound of such a matrix, if it is the best.
func (l *Large) conclude(m *definite.Matrix, margin float64, order []int32, polynomial *Chebyshev) {
	value := l.valueOf(m, margin)
	if value <= l.proved {
		return
	}
	l.proved = value
	if l.proves {
		names := arrays.Map(arrays.Indices[int32](l.n), func(u int32) signed { return sign(u, true) })
		d := l.exportWith(m.Diagonal, l.fullShare, names, l.n)
		d.Order, d.Chebyshev = order, polynomial
		l.evidence = d.evidence()
	}
}

// fitMatrix sets the matrix without a shift, and the constant that goes with it.
func (l *Large) fitMatrix() {
	l.kept = l.pool.active(l.kept[:0], leastForce)
	var offset float64
	l.size, l.terms = l.mass, float64(l.n+len(l.kept)+4)
	for i := range l.kept {
		c := &l.kept[i]
		offset -= c.multiplier() * float64(c.size-1)
		l.size += c.multiplier() * float64(c.size*c.size)
	}
	plain := l.emptyPlain()
	cuts := l.assemble()
	if plain.v == nil {
		plain.thin = plain.thin.Kernels.Thin(min(plainRank, l.thin.Rank))
		plain.resize()
		plain.shake(1)
	}
	l.fullShare = 0
	if len(l.kept) > 0 {
		l.fullShare = l.fitShare(offset)
	}
	l.setPlainCosts(l.fullShare)
	plain.condition()
	plain.minimize(largeFitSteps)
	l.base, l.stiffness = l.fullShare*offset, arrays.Resized(l.stiffness, l.n)
	for u, row := range l.matrix.Rows {
		for k := range row {
			row[k].Value -= l.fullShare * cuts[k]
		}
		cuts = cuts[len(row):]
		l.matrix.Diagonal[u] = -float64(plain.y[u])
		l.stiffness[u] = max(l.matrix.Diagonal[u], float64(plain.norms[u]), leastStiffness)
	}
}

// assemble gives the matrix and the plain relaxation the entries of C and the places of K. It returns those of K, row after row.
func (l *Large) assemble() (cuts []float64) {
	l.matrix = &definite.Matrix{Diagonal: make([]float64, l.n), Rows: make([][]definite.Entry, l.n)}
	byVertex, place := l.cutsByVertex(), make([]int, l.n) // one more than its place in the present row
	for u := range int32(l.n) {
		row, first := append([]definite.Entry(nil), l.edges.Of(u)...), len(cuts)
		cuts = append(cuts, make([]float64, len(row))...)
		for k, e := range row {
			place[e.Column] = k + 1
		}
		for _, c := range byVertex.Of(u) {
			force := c.multiplier() * float64(c.signOf(u))
			for _, m := range c.members[:c.size] {
				if v := m.vertex(); v != u {
					if place[v] == 0 {
						row, cuts, place[v] = append(row, definite.Entry{Column: v}), append(cuts, 0), len(row)+1
					}
					cuts[first+place[v]-1] += force * float64(m.unit())
				}
			}
		}
		for k, e := range row {
			place[e.Column] = 0
			l.addToPattern(u, e.Column, e.Value, cuts[first+k])
		}
		l.matrix.Rows[u] = row
		l.plain.sparse.Ends = append(l.plain.sparse.Ends, int32(len(cuts)))
	}
	l.work.Spend(int64(budget.Search * (len(cuts) + len(byVertex.Items))))
	return cuts
}

// signOf returns the sign of a member of a cut without repeats.
func (c *cut) signOf(vertex int32) int64 {
	k := 0
	for c.members[k].vertex() != vertex {
		k++
	}
	return c.members[k].unit()
}
