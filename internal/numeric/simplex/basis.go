package simplex

import (
	"math"

	"uqp-presolve.example/uqp/internal/arrays"
)

// state is where a variable stands in the basis.
type state int8

const (
	basic state = iota
	fixed
	atLower
	atUpper
	atZero // nonbasic and free
)

// unknownWeight marks a pricing weight that must be computed before use.
const unknownWeight = 0

// iterate is everything that a solve changes.
type iterate struct {
	// These are by variable: the columns, then the slacks.
	lower, upper []float64
	state        []state
	x            []float64
	working      []float64 // the costs, scaled, perturbed and shifted
	reduced      []float64 // for the working costs
	weight       []float64 // the squared norm of a basic variable's row of the inverse

	factored bool
	factor   factor
	basic    []int32 // by slot; negative for a retired slot
	// The work of the last factorization, and that of the updates beyond the first since then.
	factorWork, updateWork int64
}

func (it *iterate) copyFrom(from *iterate) {
	it.lower = append(it.lower[:0], from.lower...)
	it.upper = append(it.upper[:0], from.upper...)
	it.state = append(it.state[:0], from.state...)
	it.x = append(it.x[:0], from.x...)
	it.working = append(it.working[:0], from.working...)
	it.reduced = append(it.reduced[:0], from.reduced...)
	it.weight = append(it.weight[:0], from.weight...)
	it.basic = append(it.basic[:0], from.basic...)
	it.factored, it.factorWork, it.updateWork = from.factored, from.factorWork, from.updateWork
	it.factor.copyFrom(&from.factor)
}

// Basis is a saved starting point. It stays usable after rows are added or dropped.
type Basis struct {
	rowID  []int64
	state  []state
	weight []float32
}

// Basis saves the current basis.
func (lp *LP) Basis() *Basis {
	b := &Basis{append([]int64{}, lp.rowID...), append([]state{}, lp.state...), make([]float32, len(lp.weight))}
	for j, w := range lp.weight {
		b.weight[j] = float32(w)
	}
	return b
}

// Bytes returns the memory that b takes.
func (b *Basis) Bytes() int { return 8*len(b.rowID) + 5*len(b.state) }

// SetBasisByPosition is SetBasis for a basis of any program with the same rows in the same order.
func (lp *LP) SetBasisByPosition(b *Basis) { lp.SetBasis(&Basis{lp.rowID, b.state, b.weight}) }

// Inherit makes the next solve start from the basis of another program. The lists
// name the column and the row of the other that each of these stands for.
func (lp *LP) Inherit(from *LP, columns, rows []int) {
	for j, old := range columns {
		lp.state[j] = from.state[old]
	}
	for i, old := range rows {
		lp.state[lp.n+i] = from.state[from.n+old]
	}
	lp.factored = false
}

// SetBasis makes the next solve start from b. Rows that b does not know are not binding.
func (lp *LP) SetBasis(b *Basis) {
	for j := range lp.n {
		lp.state[j], lp.weight[j] = b.state[j], float64(b.weight[j])
	}
	k := 0
	for i, id := range lp.rowID {
		for k < len(b.rowID) && b.rowID[k] < id {
			k++
		}
		j := lp.n + i
		lp.state[j], lp.weight[j] = basic, unknownWeight
		if k < len(b.rowID) && b.rowID[k] == id {
			lp.state[j], lp.weight[j] = b.state[lp.n+k], float64(b.weight[lp.n+k])
		}
	}
	lp.factored = false
}

// refactor factorizes the basis afresh, and repairs it if it is singular or has the wrong size.
// A cancellation makes it return false, with the basis and the duals as they were.
func (lp *LP) refactor() bool {
	f := &lp.factor
	before := lp.entriesTouched()
	if !lp.factored {
		lp.columns.transpose(lp.n, len(lp.rows), func(i int32) []entry { return lp.rows[i] }, 0)
		f.work += int64(scatterCost * len(lp.columns.entries))
		for _, v := range []*vector{&lp.slots, &lp.second} {
			v.resize(len(lp.rows) + maxUpdates)
		}
		lp.across.resize(lp.n)
	}
	lp.basic, lp.factored = lp.eliminator.factorize(f, &lp.columns, lp.state, lp.basic, lp.cancelled)
	if !lp.factored {
		return false
	}
	for _, j := range lp.eliminator.variable {
		lp.state[j] = atLower
	}
	for _, j := range lp.basic {
		if int(j) >= lp.n && lp.state[j] != basic {
			lp.weight[j] = unknownWeight
		}
		lp.state[j] = basic
	}
	lp.factorWork, lp.updateWork = lp.entriesTouched()-before, 0
	return true
}

// loadColumn adds a multiple of the column of variable j to v.
func (lp *LP) loadColumn(v *vector, j int32, times float64) {
	if int(j) < lp.n {
		lp.factor.load(v, lp.columns.line(j), times)
	} else {
		v.addAt(lp.factor.slotOf[int(j)-lp.n], times)
	}
}

// computeDual derives the reduced costs from the working costs.
func (lp *LP) computeDual() {
	for s, j := range lp.basic {
		if j >= 0 && lp.working[j] != 0 {
			lp.slots.addAt(int32(s), lp.working[j])
		}
	}
	lp.factor.solveUpperT(&lp.slots, 0)
	lp.inverseRow = lp.factor.solveLowerT(&lp.slots, lp.inverseRow)
	copy(lp.reduced, lp.working)
	for _, y := range lp.inverseRow {
		lp.reduced[lp.n+int(y.at)] -= y.value
		for _, e := range lp.rows[y.at] {
			lp.reduced[e.at] -= y.value * e.value
		}
		lp.factor.work += int64(len(lp.rows[y.at]))
	}
	for _, j := range lp.basic {
		if j >= 0 {
			lp.reduced[j] = 0
		}
	}
	lp.factor.work += int64(updateCost * len(lp.x))
}

// computePrimal derives the basic values from the others, and the objective from all.
func (lp *LP) computePrimal() {
	lp.objective = 0
	for j, s := range lp.state {
		if s != basic && lp.x[j] != 0 {
			lp.loadColumn(&lp.slots, int32(j), -lp.x[j])
			lp.objective += lp.reduced[j] * lp.x[j]
		}
	}
	lp.factor.solve(&lp.slots)
	lp.violated, lp.listed = lp.violated[:0], arrays.Zeroed(lp.listed, len(lp.slots.values))
	for s, j := range lp.basic {
		if j >= 0 {
			lp.x[j] = 0
			lp.move(int32(s), lp.slots.values[s])
		}
	}
	lp.slots.clear()
	lp.factor.work += int64(moveCost * len(lp.x))
}

// place puts each nonbasic variable at the bound that its reduced cost asks
// for. A wrong sign up to slack is mended by shifting the cost instead. It
// reports whether it shifted a larger one because that bound is infinite.
func (lp *LP) place(slack float64) (forced bool) {
	for j, s := range lp.state {
		if s == basic {
			continue
		}
		lower, upper, d := lp.lower[j], lp.upper[j], lp.reduced[j]
		wantsUpper := d < -slack || s == atUpper && d <= slack || s == fixed && d < 0
		wrong := false
		switch {
		case lower == upper:
			lp.state[j], lp.x[j] = fixed, lower
		case finite(upper) && (wantsUpper || !finite(lower)):
			lp.state[j], lp.x[j], wrong = atUpper, upper, d > 0
		case finite(lower):
			lp.state[j], lp.x[j], wrong = atLower, lower, d < 0
		default:
			lp.state[j], lp.x[j], wrong = atZero, 0, true
		}
		if wrong {
			forced = forced || math.Abs(d) > slack
			lp.shift(int32(j))
		}
	}
	lp.factor.work += int64(scatterCost * len(lp.x))
	return forced
}

// shift changes the working cost of j so that its reduced cost is zero.
func (lp *LP) shift(j int32) {
	lp.working[j] -= lp.reduced[j]
	lp.reduced[j] = 0
}
