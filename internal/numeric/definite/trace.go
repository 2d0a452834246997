package definite

// A bound on the eigenvalues that needs no factor. Scale the matrix to an M whose eigenvalues seem to
// fill [-1, 1]. The Chebyshev polynomial T_k is at most 1 there, and T_k(cosh t) = cosh kt. So if
// cosh t is the spectral radius of M, then
//
//	cosh kt <= the Frobenius norm of T_k(M),
//
// which is about the root of n/2. The columns of T_k(M) come from X_j = 2 M X_(j-1) - X_(j-2), a few
// at a time. That takes k n products with M, and proves a radius of about 1 + (ln 2n)^2 / 8k^2.
//
// Rounding adds to X_j a matrix whose Frobenius norm is at most h times the larger spectral norm of the two
// before it, where h follows from the lengths of the sums. That reaches X_k through the polynomial of the
// second kind, which is at most (2 + 1/t) T_(k-j). For kt >= 4, induction bounds all errors together by
// a/(1 - a) times cosh kt, where a = h k (2 + k/4).

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const (
	// strip is how many columns are made at a time.
	strip = dense.Lanes
	// A longer row is summed in parts of this length, which keeps h small where a vertex meets all others.
	longestSum = 128
	// roundoff is that of float32, with room for the higher orders and for underflow.
	roundoff = 1.1 * 0x1p-24
	// mostError limits a, and leastAngle is the least kt that is claimed.
	mostError  = 0.25
	leastAngle = 4
	// normMargin covers the rounding of the norm, here and in a checker.
	normMargin = 1.01
	// overhang widens the estimated range at its upper end, by this share.
	overhang = 0.01

	entryTicks, rowTicks = 1.4, 4 // for a strip
)

// Trace is the proof of a shift, which can be made in several turns.
type Trace struct {
	// M is Centre times I, less the matrix with its rows and columns multiplied by Scales.
	Scales []float64
	Centre float64
	Degree int

	halfWidth   float64
	twice       dense.Sparse // 2M, whose long rows add up rows beyond the order
	parts       dense.Sparse // those further rows
	stepError   float64      // h
	done        int          // columns
	squares     float64      // of their entries
	last, other []float32
}

// NewTrace prepares one of at most the given degree, for the weights and the range of [Matrix.Spectrum].
func NewTrace(m *Matrix, weights []float64, r Range, degree int) *Trace {
	n := len(m.Rows)
	t := &Trace{Scales: make([]float64, n), halfWidth: (1+overhang)*(r.Greatest-r.Least)/2 + roundoff}
	t.Centre = 1 + r.Least/t.halfWidth
	for u, weight := range weights {
		t.Scales[u] = 1 / math.Sqrt(weight*t.halfWidth)
	}
	var ofProducts, ofSums float64
	for u, row := range m.Rows {
		own := t.Scales[u] * t.Scales[u] * m.Diagonal[u]
		entries, size := []dense.Entry{{Row: int32(u), Weight: float32(2 * (t.Centre - own))}}, 0.0
		for _, e := range row {
			entries = append(entries, dense.Entry{Row: e.Column, Weight: float32(-2 * t.Scales[u] * t.Scales[e.Column] * e.Value)})
		}
		for _, e := range entries {
			size += float64(e.Weight) * float64(e.Weight)
		}
		roundings := float64(t.addRow(entries, n)) + 3 + slop/roundoff*(math.Abs(t.Centre)+math.Abs(own))
		ofProducts += roundings * roundings * size
		ofSums += roundings * roundings
	}
	t.stepError, t.Degree = roundoff*(math.Sqrt(ofProducts)+math.Sqrt(ofSums)), degree
	for t.Degree > 1 && !(t.error() <= mostError) {
		t.Degree--
	}
	size := dense.Pad(n+len(t.parts.Ends), dense.Block) * strip
	t.last, t.other = dense.Zeros(t.last, size), dense.Zeros(t.other, size)
	return t
}

// addRow returns the most additions that an entry goes through.
func (t *Trace) addRow(entries []dense.Entry, n int) (additions int) {
	if len(entries) > longestSum {
		var sums []dense.Entry
		for ; len(entries) > 0; entries = entries[min(longestSum, len(entries)):] {
			sums = append(sums, dense.Entry{Row: int32(n + len(t.parts.Ends)), Weight: 1})
			t.parts.AddRow(entries[:min(longestSum, len(entries))])
		}
		entries, additions = sums, longestSum
	}
	t.twice.AddRow(entries)
	return additions + len(entries)
}

// error returns a.
func (t *Trace) error() float64 {
	k := float64(t.Degree)
	return t.stepError * k * (2 + k/leastAngle)
}

// Advance makes columns until the work is exhausted, and reports whether all are made.
func (t *Trace) Advance(work *budget.Budget) bool {
	n, thin := len(t.Scales), dense.Best().Thin(strip)
	for ; t.done < n && !work.Exhausted(); t.done += strip {
		clear(t.last)
		clear(t.other)
		for l := range min(strip, n-t.done) {
			t.last[(t.done+l)*strip+l] = 1
		}
		for j := range t.Degree {
			clear(t.last[n*strip:])
			thin.Gather(t.last[n*strip:], &t.parts, t.last)
			thin.Add(t.other, t.other, -2, t.other) // exact
			thin.Gather(t.other, &t.twice, t.last)
			if j == 0 {
				thin.Add(t.other, t.other, -0.5, t.other) // X_1 is M
			}
			t.last, t.other = t.other, t.last
		}
		for _, x := range t.last[:n*strip] {
			t.squares += float64(x) * float64(x)
		}
		work.Spend(int64(strip*n + t.Degree*(rowTicks*n+int(entryTicks*float64(len(t.twice.Entries)+len(t.parts.Entries))))))
	}
	return t.done >= n
}

// Radius returns the bound on the spectral radius of M that a finished trace proves. It is infinite if there is none.
func (t *Trace) Radius() float64 {
	a := t.error()
	if !(a <= mostError && t.squares < math.MaxFloat64) {
		return math.Inf(1)
	}
	norm := normMargin * math.Sqrt(t.squares) / (1 - a/(1-a))
	return math.Cosh(math.Acosh(max(norm, math.Cosh(leastAngle))) / float64(t.Degree))
}

// Shift returns a multiple of the weights that makes the matrix positive semidefinite, once the trace is finished.
func (t *Trace) Shift() float64 { return t.halfWidth * (t.Radius() - t.Centre) }
