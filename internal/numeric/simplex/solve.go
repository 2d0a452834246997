package simplex

// A solve works on costs that it may change. It shifts them to mend small dual
// infeasibilities, and perturbs them so that no two ratios tie and the method
// cannot stall. When the primal is feasible it returns to the true costs and,
// if the basis is not optimal for those, goes on with a smaller perturbation.
// Large dual infeasibilities are removed by bound flips where possible and
// otherwise by solving an auxiliary boxed program (Koberstein, 2005).

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// primalTolerance is the violation of a scaled bound that counts as none.
	primalTolerance = 1e-7
	// dualTolerance is the wrong sign of a scaled reduced cost that an optimum may keep.
	dualTolerance = 1e-9
	// firstPerturbation is relative to the mean cost. Each pass shrinks it by perturbationDecay.
	firstPerturbation = 1e-6
	perturbationDecay = 1e-2
	// maxPasses is the most returns to the true costs in one solve.
	maxPasses = 5
	// pivotsPerVariable is far above any need. It ends a solve that rounding has sent in a circle.
	pivotsPerVariable = 200
)

// NoCutoff is the cutoff that never ends a solve.
const NoCutoff = math.MaxFloat64

// scratch is the state of one solve, and storage that solves reuse.
type scratch struct {
	budget       *budget.Budget
	charged      int64 // the entries touched that budgets have been told of
	lastPivot    int64 // the solve stops when pivots gets here
	cutoff       float64
	objective    float64 // for the working costs
	perturbation float64

	violated []int32 // includes every slot that is out of bounds
	listed   []bool

	narrowed lines // the rows without the fixed columns, or none
	scanned  int   // entries that this run has read for rows of the tableau

	eliminator                eliminator
	slots, second, across     vector
	inverseRow, halfRow       []entry
	pivotRow, column, spike   []entry
	change                    []entry
	candidates                []candidate
	groups                    []int
	multipliers, sums, spread []float64
	box                       [2][]float64
}

// Solve reoptimizes until the budget ends or the safe bound exceeds the cutoff.
func (lp *LP) Solve(b *budget.Budget, cutoff float64) Status {
	return lp.solve(b, cutoff, pivotsPerVariable*(len(lp.x)+100))
}

// Probe solves with other bounds on column j for at most the given pivots, and
// then returns to the present state. The result is a safe bound for those
// bounds, and infinite when they are infeasible.
func (lp *LP) Probe(b *budget.Budget, j int, lower, upper, cutoff float64, pivots int) float64 {
	lp.budget = b
	ready := lp.prepare()
	if ready && len(lp.factor.retired) > maxUpdates/8 {
		ready = lp.refactor()
	}
	if !ready {
		return math.Inf(-1)
	}
	lp.saved.copyFrom(&lp.iterate)
	costScale := lp.costScale
	lp.SetBounds(j, lower, upper)
	bound := math.Inf(1)
	if lp.solve(b, cutoff, pivots) != Infeasible {
		bound = lp.SafeBound(nil)
	}
	lp.iterate, lp.saved, lp.costScale = lp.saved, lp.iterate, costScale
	b.Spend(int64(ticksPerEntry * (scanCost*len(lp.x) + len(lp.factor.upperT.entries))))
	return bound
}

// prepare scales and factorizes where that is due. It fails after a cancellation.
func (lp *LP) prepare() bool {
	if lp.cancelled() {
		return false
	}
	if !lp.scaled {
		lp.scaleMatrix()
	}
	return lp.factored || lp.refactor()
}

func (lp *LP) solve(b *budget.Budget, cutoff float64, pivots int) Status {
	for j, lower := range lp.lower {
		if lower > lp.upper[j] {
			return Infeasible
		}
	}
	lp.budget, lp.lastPivot = b, lp.pivots+int64(pivots)
	defer lp.charge()
	if !lp.prepare() {
		return Stopped
	}
	lp.scaleCosts()
	lp.perturbation = firstPerturbation
	lp.restoreCosts()
	slack := 20 * firstPerturbation
	for range maxPasses {
		if lp.place(slack) {
			if status := lp.findDualFeasible(slack); status != Optimal {
				return status
			}
		}
		if status := lp.optimize(cutoff); status != Optimal {
			return status
		}
		if lp.restoreCosts(); lp.dualFeasible() {
			break
		}
		lp.perturbation *= perturbationDecay
		slack = dualTolerance
	}
	if cutoff < NoCutoff && lp.Objective() > cutoff && lp.SafeBound(nil) > cutoff {
		return Cutoff
	}
	return Optimal
}

// charge moves the work done so far to the budget.
func (lp *LP) charge() {
	lp.budget.Spend(ticksPerEntry * lp.factor.work)
	lp.charged += lp.factor.work
	lp.factor.work = 0
}

// entriesTouched returns all work so far, charged or not.
func (lp *LP) entriesTouched() int64 { return lp.charged + lp.factor.work }

// cancelled reports whether to drop a step half done. A budget that has merely run
// out does not ask that, or a caller with small budgets would never get past the step.
func (lp *LP) cancelled() bool {
	lp.charge()
	return lp.budget.Exhausted() && lp.budget.Context().Err() != nil
}

func (lp *LP) restoreCosts() {
	for j, c := range lp.cost {
		lp.working[j] = c * lp.costScale
	}
	clear(lp.working[lp.n:])
	lp.computeDual()
}

func (lp *LP) dualFeasible() bool {
	for j, s := range lp.state {
		d := lp.reduced[j]
		if s >= atLower && (s != atUpper && d < -dualTolerance || s != atLower && d > dualTolerance) {
			return false
		}
	}
	return true
}

// perturb moves each nonbasic reduced cost away from zero by a pseudo-random amount.
func (lp *LP) perturb() {
	for j, s := range lp.state {
		if s != atLower && s != atUpper {
			continue
		}
		hash := uint32(j+1) * 0x9e3779b1
		hash = (hash ^ hash>>15) * 0x85ebca6b
		by := lp.perturbation * (1 + float64(hash)/(1<<32))
		if s == atUpper {
			by = -by
		}
		lp.working[j] += by
		lp.reduced[j] += by
	}
}

// optimize runs the dual simplex from a dual feasible basis.
func (lp *LP) optimize(cutoff float64) Status {
	lp.cutoff = cutoff
	lp.perturb()
	lp.computePrimal()
	return lp.run()
}

// findDualFeasible minimizes the sum of the dual infeasibilities. That is the
// dual of the program in which finite bounds are 0 and infinite ones are 1 in size.
func (lp *LP) findDualFeasible(slack float64) Status {
	lower, upper := slices.Clone(lp.lower), slices.Clone(lp.upper)
	for j := range lower {
		lp.lower[j], lp.upper[j] = 0, 0
		if !finite(lower[j]) {
			lp.lower[j] = -1
		}
		if !finite(upper[j]) {
			lp.upper[j] = 1
		}
	}
	perturbation, status, forced := lp.perturbation, Optimal, true
	for pass := 0; pass < maxPasses && forced; pass++ {
		lp.restoreCosts()
		lp.place(dualTolerance)
		status = lp.optimize(NoCutoff)
		if status != Optimal {
			break
		}
		lp.restoreCosts()
		lp.lower, lp.upper, lower, upper = lower, upper, lp.lower, lp.upper
		forced = lp.place(max(slack, firstPerturbation))
		lp.lower, lp.upper, lower, upper = lower, upper, lp.lower, lp.upper
		lp.perturbation *= perturbationDecay
	}
	lp.lower, lp.upper, lp.perturbation = lower, upper, perturbation
	if status != Optimal {
		return Stopped
	}
	if !forced {
		return Optimal
	}
	if status = lp.optimize(NoCutoff); status == Optimal {
		return Unbounded // there is a feasible point, and no dual solution
	}
	return status
}
