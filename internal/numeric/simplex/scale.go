package simplex

// Scaling brings the entries of the matrix and the costs near 1, where the
// absolute tolerances make sense. Every factor is a power of two, so the scaled
// program is exactly equivalent and a bound for one is a bound for the other.

import "math"

// powerOfTwo returns the power of two nearest to v, or 1 when v is zero.
func powerOfTwo(v float64) float64 {
	if v == 0 {
		return 1
	}
	_, exponent := math.Frexp(v * math.Sqrt2)
	return math.Ldexp(1, exponent-1)
}

func largest(row []entry) float64 {
	most := 0.0
	for _, e := range row {
		most = max(most, math.Abs(e.value))
	}
	return most
}

// scaleRow divides row i by about the given size.
func (lp *LP) scaleRow(i int, size float64) {
	by := powerOfTwo(size)
	for k := range lp.rows[i] {
		lp.rows[i][k].value /= by
	}
	lp.scaleVariable(lp.n+i, by)
}

func (lp *LP) scaleVariable(j int, by float64) {
	lp.scale[j] *= by
	lp.lower[j] /= by
	lp.upper[j] /= by
}

// scaleMatrix scales the rows present at the first solve, and the columns for
// good. A bounded column is scaled by its bounds, which keeps the primal
// tolerance relative to its range; any other by its entries.
func (lp *LP) scaleMatrix() {
	lp.scaled = true
	by := make([]float64, lp.n)
	for j := range by {
		if reach := max(-lp.lower[j], lp.upper[j]); finite(reach) {
			by[j] = powerOfTwo(max(reach, 1))
		}
	}
	most := make([]float64, lp.n)
	for _, row := range lp.rows {
		size := 0.0
		for _, e := range row {
			size = max(size, math.Abs(e.value)*by[e.at])
		}
		if size == 0 {
			size = largest(row)
		}
		for _, e := range row {
			most[e.at] = max(most[e.at], math.Abs(e.value)/size)
		}
	}
	for j := range by {
		if by[j] == 0 {
			by[j] = 1 / powerOfTwo(most[j])
		}
		lp.scaleVariable(j, by[j])
		lp.cost[j] *= by[j]
	}
	for i, row := range lp.rows {
		for k, e := range row {
			row[k].value *= by[e.at]
		}
		lp.scaleRow(i, largest(row))
	}
}

// scaleCosts brings the mean of the costs that matter near 1.
func (lp *LP) scaleCosts() {
	sum, count := 0.0, 0.0
	for j, c := range lp.cost {
		if c != 0 && lp.lower[j] < lp.upper[j] {
			sum += math.Abs(c)
			count++
		}
	}
	lp.costScale = 1 / powerOfTwo(sum/max(count, 1))
}
