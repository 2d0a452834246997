package simplex

// One iteration of the dual simplex. The leaving variable has the greatest
// squared violation per squared norm of its row of the inverse, and the norms
// are updated exactly (dual steepest edge; Forrest and Goldfarb, 1992).

import (
	"iter"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// leastWeight keeps rounding from driving a pricing weight to zero.
	leastWeight = 1e-4
	// pivotMismatch is the relative difference between the pivot from the row
	// and the pivot from the column at which the factors are no longer trusted.
	pivotMismatch = 1e-7
	// solvesPerPivot is how often an iteration passes over the updates.
	solvesPerPivot = 3
	// cutoffPause is the number of pivots between two safe bounds that miss the cutoff.
	cutoffPause = 10
	// A run leaves out the fixed columns once its rows of the tableau have read the matrix so many times.
	scansBeforeNarrowing = 3
)

// run pivots until no basic variable is out of its bounds.
func (lp *LP) run() Status {
	var nextCheck int64
	stuck := false
	lp.narrowed.reset()
	lp.scanned = 0
	for {
		if lp.charge(); lp.budget.Exhausted() || lp.pivots >= lp.lastPivot {
			return Stopped
		}
		if lp.objective/lp.costScale > lp.cutoff && lp.pivots >= nextCheck {
			if lp.SafeBound(nil) > lp.cutoff {
				return Cutoff
			}
			nextCheck = lp.pivots + cutoffPause
		}
		if len(lp.factor.retired) == maxUpdates || lp.updateWork > lp.factorWork {
			lp.refresh()
		}
		if !lp.factored {
			return Stopped
		}
		slot := lp.chooseLeaving()
		if slot < 0 {
			if stuck {
				return Stopped
			}
			return Optimal
		}
		excess := lp.excess(lp.basic[slot])
		lp.computeRow(slot)
		entering, flips := lp.chooseEntering(excess)
		if entering.variable < 0 && lp.cancelled() {
			return Stopped
		}
		if entering.variable < 0 && lp.provesInfeasible(excess) {
			return Infeasible
		}
		switch {
		case entering.variable >= 0 && lp.pivot(slot, excess, entering, flips):
		case len(lp.factor.retired) > 0:
			lp.refresh()
		default: // fresh factors give neither a pivot nor a proof, so leave this row be
			stuck = stuck || math.Abs(excess) > 100*primalTolerance
			lp.x[lp.basic[slot]] -= excess
		}
	}
}

// refresh recomputes the factors and the solution, to shed fill and rounding.
// A cancellation leaves the program without factors.
func (lp *LP) refresh() {
	before := lp.entriesTouched()
	if !lp.refactor() {
		return
	}
	lp.computeDual()
	lp.place(20 * firstPerturbation)
	lp.computePrimal()
	lp.factorWork = lp.entriesTouched() - before
}

// excess returns by how much j is above its upper bound, or minus by how much it is below its lower.
func (lp *LP) excess(j int32) float64 {
	x := lp.x[j]
	if over := x - lp.upper[j]; over > primalTolerance {
		return over
	}
	if under := x - lp.lower[j]; under < -primalTolerance {
		return under
	}
	return 0
}

// move adds to the value of a basic variable.
func (lp *LP) move(slot int32, by float64) {
	j := lp.basic[slot]
	lp.x[j] += by
	if !lp.listed[slot] && lp.excess(j) != 0 {
		lp.listed[slot] = true
		lp.violated = append(lp.violated, slot)
	}
}

func (lp *LP) chooseLeaving() int32 {
	best, bestScore := int32(-1), 0.0
	kept := lp.violated[:0]
	for _, slot := range lp.violated {
		j, excess := lp.basic[slot], 0.0
		if j >= 0 {
			excess = lp.excess(j)
		}
		if excess == 0 {
			lp.listed[slot] = false
			continue
		}
		kept = append(kept, slot)
		if lp.weight[j] == unknownWeight {
			// Each weight takes a solve, and a round of cuts may bring any number of them.
			if lp.charge(); best >= 0 && lp.budget.Exhausted() {
				continue
			}
			lp.computeInverseRow(slot)
		}
		if excess*excess > bestScore*lp.weight[j] {
			best, bestScore = slot, excess*excess/lp.weight[j]
		}
	}
	lp.factor.work += int64(scanCost*len(lp.violated) + iterationCost)
	lp.violated = kept
	return best
}

// computeInverseRow computes a row of the inverse of the basis, and its weight.
func (lp *LP) computeInverseRow(slot int32) {
	lp.slots.addAt(slot, 1)
	lp.factor.solveUpperT(&lp.slots, slot)
	lp.halfRow = lp.slots.gather(lp.halfRow)
	lp.inverseRow = lp.factor.solveLowerT(&lp.slots, lp.inverseRow)
	norm := 0.0
	for _, e := range lp.inverseRow {
		norm += e.value * e.value
	}
	lp.weight[lp.basic[slot]] = max(norm, leastWeight)
}

// Combination yields, after the status Optimal, the multipliers of the rows whose sum has the
// coefficient 1 on the basic column j, and 0 on the other basic ones. It yields none for any other column.
func (lp *LP) Combination(j int, b *budget.Budget) iter.Seq2[int, float64] {
	return func(yield func(row int, multiplier float64) bool) {
		slot := slices.Index(lp.basic, int32(j))
		if slot < 0 || !lp.factored {
			return
		}
		lp.budget = b
		lp.computeInverseRow(int32(slot))
		lp.charge()
		for _, e := range lp.inverseRow {
			if !yield(int(e.at), e.value*lp.scale[j]/lp.scale[lp.n+int(e.at)]) {
				return
			}
		}
	}
}

// computeRow computes a row of the tableau.
func (lp *LP) computeRow(slot int32) {
	lp.computeInverseRow(slot)
	scanned := 0
	for _, e := range lp.inverseRow {
		line := lp.rows[e.at]
		if len(lp.narrowed.spans) > 0 {
			line = lp.narrowed.line(e.at)
		}
		lp.across.add(line, e.value)
		scanned += len(line)
	}
	lp.factor.work += int64(scanned + updateCost*len(lp.inverseRow))
	if due := scansBeforeNarrowing * len(lp.columns.entries); lp.scanned < due && due <= lp.scanned+scanned {
		lp.narrow()
	}
	lp.scanned += scanned
	row := lp.across.drain(lp.pivotRow)
	lp.factor.work += int64(len(lp.across.marked) + updateCost*len(row))
	for _, e := range lp.inverseRow {
		row = append(row, entry{int32(lp.n) + e.at, e.value})
	}
	count := 0
	for _, e := range row {
		row[count] = e
		if lp.state[e.at] != basic {
			count++
		}
	}
	lp.pivotRow = row[:count]
}

// narrow copies the rows without the fixed columns, for the rest of the run. Those cannot
// enter, and their reduced costs are computed afresh before anything reads them.
func (lp *LP) narrow() {
	lp.narrowed.transpose(len(lp.rows), lp.n, func(j int32) []entry {
		if lp.lower[j] == lp.upper[j] {
			return nil
		}
		return lp.columns.line(j)
	}, 0)
	lp.factor.work += int64(scanCost*lp.n + scatterCost*len(lp.narrowed.entries))
}

// pivot exchanges the variable of the slot for the entering one. It changes
// nothing and returns false when the pivot is not accurate.
func (lp *LP) pivot(slot int32, excess float64, entering candidate, flips []candidate) bool {
	f, in, out := &lp.factor, entering.variable, lp.basic[slot]
	lp.loadColumn(&lp.slots, in, 1)
	f.solveLower(&lp.slots)
	lp.spike = lp.slots.gather(lp.spike)
	f.solveUpper(&lp.slots)
	pivot := lp.slots.values[slot]
	lp.column = lp.slots.drain(lp.column)
	allowed := pivotMismatch
	if len(f.retired) == 0 {
		allowed = math.Sqrt(pivotMismatch)
	}
	if math.Abs(math.Abs(pivot)-entering.size) > allowed*entering.size {
		return false
	}
	bound, side := lp.lower[out], atLower
	if excess > 0 {
		bound, side = lp.upper[out], atUpper
	}
	if lp.lower[out] == lp.upper[out] {
		side = fixed
	}
	if entering.room < 0 {
		lp.shift(in)
	}
	lp.flip(flips)
	step := (lp.x[out] - bound) / pivot
	lp.objective += step * lp.reduced[in]
	lp.updateDual(in, out, lp.reduced[in]/pivot)
	lp.updatePrimal(in, out, pivot, step)
	lp.state[in], lp.state[out], lp.x[out] = basic, side, bound
	lp.basic[slot] = -1
	lp.basic = append(lp.basic, in)
	lp.move(f.update(slot, lp.spike, lp.halfRow, pivot), step)
	lp.updateWork += int64(solvesPerPivot*(len(f.etas.entries)+scatterCost*len(f.retired)) + len(f.upper.entries) - int(f.upper.spans[len(f.rowOf)].start))
	lp.pivots++
	return true
}

// flip moves nonbasic variables to their other bounds.
func (lp *LP) flip(flips []candidate) {
	if len(flips) == 0 {
		return
	}
	for _, c := range flips {
		j := c.variable
		to, side := lp.upper[j], atUpper
		if lp.state[j] == atUpper {
			to, side = lp.lower[j], atLower
		}
		lp.loadColumn(&lp.slots, j, lp.x[j]-to)
		lp.objective += lp.reduced[j] * (to - lp.x[j])
		lp.x[j], lp.state[j] = to, side
	}
	lp.factor.solve(&lp.slots)
	lp.change = lp.slots.drain(lp.change)
	for _, e := range lp.change {
		lp.move(e.at, e.value)
	}
	lp.factor.work += int64(scatterCost * len(lp.change))
}

func (lp *LP) updateDual(in, out int32, step float64) {
	for _, e := range lp.pivotRow {
		lp.reduced[e.at] -= step * e.value
	}
	lp.reduced[in], lp.reduced[out] = 0, -step
}

// updatePrimal moves the basic variables along the entering column and updates their weights.
func (lp *LP) updatePrimal(in, out int32, pivot, step float64) {
	lp.factor.load(&lp.second, lp.inverseRow, 1)
	lp.factor.solve(&lp.second)
	weight, cross := lp.weight[out]/(pivot*pivot), 2/pivot
	for _, e := range lp.column {
		lp.move(e.at, -step*e.value)
		if w := &lp.weight[lp.basic[e.at]]; *w != unknownWeight {
			if *w += e.value * (e.value*weight - cross*lp.second.values[e.at]); *w < leastWeight {
				*w = leastWeight
			}
		}
	}
	lp.second.clear()
	lp.weight[in] = max(weight, leastWeight)
	lp.factor.work += int64(moveCost * len(lp.column))
}
