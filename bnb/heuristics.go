package bnb

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/feasible"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
)

const (
	// The heuristics get one part in eagerShare of the tree's work for as long
	// as they have used less than patience times the work that found their best
	// point, and one part in idleShare after that. Until there is a feasible
	// point they get as much as the tree.
	eagerShare = 8
	idleShare  = 50
	patience   = 20
	// easySize is the most variables, without rows, for which the first run
	// nearly always finds the optimum.
	easySize = 300
	// leastRun keeps the cost of starting a run small beside the run. Later
	// runs are longer still, because annealing gains from cooling slowly.
	leastRun = budget.Millisecond / 5
)

// walker is a local search. Its calls return the best point that it has ever
// seen, or nil.
type walker interface {
	Polish(x []bool, work *budget.Budget) ([]bool, int64)
	Run(work *budget.Budget) ([]bool, int64)
	Refuted() bool
}

// flipWalker is the walker of a model without rows.
type flipWalker struct {
	*tabu.Walker
	rng   *rand.Rand
	terms int
	x     []bool
	best  []bool
	value int64
}

func (w *flipWalker) keep(value int64) ([]bool, int64) {
	if w.best == nil || value < w.value {
		w.best, w.value = slices.Clone(w.x), value
	}
	return w.best, w.value
}

func (w *flipWalker) Polish(x []bool, work *budget.Budget) ([]bool, int64) {
	copy(w.x, x)
	work.Spend(int64(10 * w.terms))
	return w.keep(w.Descend(w.x))
}

func (w *flipWalker) Run(work *budget.Budget) ([]bool, int64) {
	defer func() { // the next run starts elsewhere
		for v := range w.x {
			w.x[v] = w.rng.IntN(2) == 0
		}
	}()
	return w.keep(w.Improve(w.x, w.rng, work))
}

func (*flipWalker) Refuted() bool { return false }

// heuristics is the local search of one component. Workers take turns at it.
type heuristics struct {
	newWalker func() walker
	opening   int64 // the work of the first run
	credit    atomic.Int64
	share     atomic.Int64
	refuted   atomic.Bool

	mutex   sync.Mutex
	walker  walker
	used    int64
	foundAt int64
}

func newHeuristics(p *bound.Problem) *heuristics {
	m, n := p.Model, int64(p.Model.Len())
	h := &heuristics{opening: min(4*n*n*(n+25), 20*budget.Millisecond+2000*n)}
	if len(m.Rows) > 0 {
		layout := feasible.NewLayout(m)
		h.newWalker = func() walker { return layout.NewSearch(p.Seed) }
	} else {
		h.newWalker = func() walker {
			rng := rand.New(rand.NewPCG(p.Seed, 0xb4b))
			return &flipWalker{Walker: tabu.New(m.Len(), m.Objective), rng: rng, terms: len(m.Objective), x: make([]bool, n)}
		}
	}
	h.walker, h.foundAt = h.newWalker(), h.opening
	if h.share.Store(eagerShare); len(m.Rows) == 0 && n <= easySize {
		h.share.Store(idleShare)
	}
	return h
}

// begin returns the point of the first run, or nil. It is shorter when it has a start.
func (h *heuristics) begin(start []bool, work *budget.Budget) []bool {
	ticks := h.opening
	if start != nil {
		if x, _ := h.walker.Polish(start, work); x != nil {
			ticks /= 4
		}
	}
	x, _ := h.walker.Run(work.Sub(ticks))
	return x
}

// resume credits the search with its share of the tree's work, and runs it
// when that is worth while. It returns a point below the cutoff, or nil.
func (h *heuristics) resume(treeWork, cutoff int64, work *budget.Budget) []bool {
	if cutoff < bound.Infinite {
		treeWork /= h.share.Load()
	}
	credit := h.credit.Add(treeWork)
	if credit < leastRun || !h.mutex.TryLock() {
		return nil
	}
	defer h.mutex.Unlock()
	if credit < h.used/8 {
		return nil
	}
	run := work.Sub(credit)
	x, value := h.walker.Run(run)
	h.credit.Add(-max(run.Used(), credit))
	h.used += run.Used()
	h.refuted.Store(h.walker.Refuted())
	if x != nil && value < cutoff {
		h.foundAt = max(h.foundAt, h.used)
		h.share.Store(eagerShare)
		return x
	}
	if h.used > patience*h.foundAt {
		h.share.Store(idleShare)
	}
	return nil
}
