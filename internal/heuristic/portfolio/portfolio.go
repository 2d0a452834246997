// Package portfolio runs the searches for good points beside a tree, each with its share of the work.
package portfolio

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/feasible"
	"uqp-presolve.example/uqp/internal/heuristic/higher"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	// The heuristics are hopeful for as long as they have used less than patience
	// times the work that found their best point.
	patience = 20
	// They get one part in so many of the tree's work. See [Portfolio.share].
	generousShare = 1
	steadyShare   = 4
	eagerShare    = 8
	idleShare     = 50
	// A tree that has worked this long without an end has a wide gap to close.
	// Without rows it takes longer to say so, since the first points are better.
	stalledWithRows = 200 * budget.Millisecond
	stalledWithout  = 3 * budget.Second
	// They then get the generous share while hopeful, until they have used generousWork.
	// Once the tree has worked for steadyFrom they get the steady one until steadyWork.
	steadyFrom   = 3 * budget.Second / 2
	steadyWork   = 4 * budget.Second
	generousWork = 16 * budget.Second
	// From forecastFrom on they also get the generous share until they have used one part in forecastShare of the tree's forecast.
	forecastFrom  = budget.Second / 2
	forecastShare = 500
	// A tree is not stalled once its gap is below one part in so many, both of its
	// first gap and of the best value.
	nearShare    = 32
	nearRelative = 8
	// easySize is the most variables, without rows, for which the first run
	// nearly always finds the optimum.
	easySize = 300
	// logicalOpening shortens the first run where a learning search mostly finds points sooner.
	logicalOpening = 8
	// leastRun keeps the cost of starting a run small beside the run. Later
	// runs are longer still, because annealing gains from cooling slowly.
	leastRun = budget.Millisecond / 5
	// Local search works on the polynomial where that saves one in so many variables. Its first run has polynomialOpening for each term.
	variablesPerProduct = 4
	polynomialOpening   = 5000
	// Local search does localLead work, and localTermLead for each term, before any neighbourhood is searched.
	localLead     = 30 * budget.Millisecond
	localTermLead = 3000
)

// Walker is a local search. Its calls return the best point that it has ever
// seen, or nil.
type Walker interface {
	Polish(x []bool, work *budget.Budget) ([]bool, int64)
	Run(work *budget.Budget) ([]bool, int64)
	Refuted() bool
}

// flipWalker is the walker of a model without rows.
type flipWalker struct {
	*tabu.Walker
	rng   *rand.Rand
	x     []bool
	best  []bool
	value int64
}

func newFlipWalker(p *bound.Problem) *flipWalker {
	n := p.Model.Len()
	return &flipWalker{Walker: tabu.Of(p.Structure()), rng: rand.New(rand.NewPCG(p.Seed, 0xb4b)), x: make([]bool, n)}
}

func (w *flipWalker) keep(value int64) ([]bool, int64) {
	if w.best == nil || value < w.value {
		w.best, w.value = slices.Clone(w.x), value
	}
	return w.best, w.value
}

func (w *flipWalker) Polish(x []bool, work *budget.Budget) ([]bool, int64) {
	copy(w.x, x)
	return w.keep(w.Walker.Polish(w.x, work))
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

// reporter is a walker that tells the heuristics of the points that it polishes.
type reporter struct {
	Walker
	to *Portfolio
}

func (r reporter) Polish(x []bool, work *budget.Budget) ([]bool, int64) {
	best, value := r.Walker.Polish(x, work)
	r.to.note(best, value)
	return best, value
}

// valued is a feasible point that is never changed.
type valued struct {
	x     []bool
	value int64
}

// Portfolio is the search for good points of one model. Workers take turns at it.
type Portfolio struct {
	model     *model.Model
	NewWalker func() Walker // for a worker to polish points with
	opening   int64         // the work of the first run
	unshared  atomic.Int64  // work of the tree that is not yet turned into credit
	best      atomic.Pointer[valued]
	refuted   atomic.Bool
	floor     int64       // the bound that takes no search
	near      atomic.Bool // the tree has closed nearly all of the gap above floor
	forecast  atomic.Int64

	mutex              sync.Mutex
	walker             Walker
	flips              *tabu.Walker    // inside walker, for a model without rows
	neighbourhoods     *neighbourhoods // nil where there is no such search
	neighbourhoodsLead bool            // a neighbourhood gave the last improvement
	treeWork           int64
	credit             int64
	used               int64
	foundAt            int64
}

// Solver searches m from a feasible start. It returns its best point, and whether that is an optimum.
type Solver func(m *model.Model, start []bool, seed uint64, work *budget.Budget) (x []bool, proved bool)

// New returns local search, and with a solver also the search of neighbourhoods.
func New(p *bound.Problem, solve Solver) *Portfolio {
	m, n := p.Model, int64(p.Model.Len())
	small := min(n, 1000) // whose cube does not overflow
	h := &Portfolio{model: m, opening: min(4*small*small*(small+25), 20*budget.Millisecond+2000*n)}
	h.foundAt = h.opening
	if p.Structure().Logical() {
		h.opening /= logicalOpening
	}
	if solve != nil {
		h.neighbourhoods = newNeighbourhoods(p, solve)
	}
	h.floor, _ = shape.Range(m.Objective)
	if r := hiddenPolynomial(p); r != nil {
		h.walker, h.opening = higher.New(r, p.Seed), min(h.opening, polynomialOpening*int64(len(r.Polynomial)))
		h.NewWalker = func() Walker { return reporter{higher.New(r, p.Seed), h} }
		return h
	}
	if len(m.Rows) > 0 {
		layout := feasible.LayoutOf(p.Structure())
		h.walker = layout.NewSearch(p.Seed)
		h.NewWalker = func() Walker { return reporter{layout.NewSearch(p.Seed), h} }
		return h
	}
	first := newFlipWalker(p)
	h.walker, h.flips = first, first.Walker
	h.NewWalker = func() Walker { return reporter{newFlipWalker(p), h} }
	return h
}

// hiddenPolynomial returns the polynomial of a model that has many product variables, or nil.
func hiddenPolynomial(p *bound.Problem) *gate.Reduced {
	if p.Structure().Circuit() == nil {
		return nil
	}
	if r := p.Structure().Polynomial(); r != nil && variablesPerProduct*len(r.Gates) >= p.Model.Len() {
		return r
	}
	return nil
}

// Refuted reports whether the model has turned out to have no point.
func (h *Portfolio) Refuted() bool { return h.refuted.Load() }

// note remembers a feasible point if it is the best. It may be nil.
func (h *Portfolio) note(x []bool, value int64) {
	for old := h.best.Load(); x != nil && (old == nil || value < old.value); old = h.best.Load() {
		h.best.CompareAndSwap(old, &valued{x, value})
	}
}

// Begin returns the point of the first run, or nil. It is shorter when it has a start.
func (h *Portfolio) Begin(start []bool, work *budget.Budget) []bool {
	ticks := h.opening
	if start != nil {
		x, _ := h.walker.Polish(start, work)
		if x != nil {
			ticks /= 4
		}
	}
	x, value := h.walker.Run(work.Sub(ticks))
	h.note(x, value)
	return x
}

// NoteGap takes the bound of the tree, and the one that would end it.
func (h *Portfolio) NoteGap(proved, limit int64) {
	gap := limit - proved
	h.near.Store(gap < (limit-h.floor)/nearShare && gap < max(limit, -limit)/nearRelative)
}

// NoteForecast takes a guess at the work of the tree.
func (h *Portfolio) NoteForecast(ticks int64) { h.forecast.Store(ticks) }

// share returns the ticks of the tree for which the heuristics get one.
func (h *Portfolio) share(cutoff int64) int64 {
	hopeful := h.used <= patience*h.foundAt
	isHardToWalk := h.flips == nil || h.flips.StableSet()
	stalled := isHardToWalk && h.treeWork > stalledWithRows && !h.near.Load()
	switch {
	case cutoff == bound.Infinite:
		return generousShare
	case h.treeWork > forecastFrom && h.used < min(generousWork, h.forecast.Load()/forecastShare):
		return generousShare
	case stalled && hopeful && h.used < generousWork:
		return generousShare
	case stalled && h.treeWork > steadyFrom && h.used < steadyWork:
		return steadyShare
	case !hopeful || !isHardToWalk && h.model.Len() <= easySize && h.foundAt == h.opening:
		return idleShare
	case h.treeWork > stalledWithout:
		return steadyShare
	}
	return eagerShare
}

// Resume credits the search with its share of the tree's work, and runs it
// when that is worth while. It returns a point below the cutoff, or nil.
func (h *Portfolio) Resume(treeWork, cutoff int64, work *budget.Budget) []bool {
	unshared := h.unshared.Add(treeWork)
	if unshared < leastRun || !h.mutex.TryLock() {
		return nil
	}
	defer h.mutex.Unlock()
	unshared = h.unshared.Swap(0)
	h.treeWork += unshared
	h.credit += unshared / h.share(cutoff)
	if h.credit < max(leastRun, h.used/8) {
		return nil
	}
	h.credit -= max(h.run(h.credit, work), h.credit)
	h.refuted.Store(h.walker.Refuted())
	if best := h.best.Load(); best != nil && best.value < cutoff {
		h.foundAt = max(h.foundAt, h.used)
		return best.x
	}
	return nil
}

// run divides some ticks between the neighbourhoods and local search. It returns
// how many it used, which is more where a neighbourhood took long.
func (h *Portfolio) run(ticks int64, work *budget.Budget) int64 {
	before, usedBefore := work.Used(), h.used
	for h.neighbourhoodIsDue(usedBefore+ticks) && !work.Exhausted() {
		old := h.best.Load()
		found := h.neighbourhoods.attempt(old, work)
		if found.value < old.value {
			h.note(found.x, found.value)
			h.note(h.walker.Polish(found.x, work))
			h.neighbourhoodsLead = true
		}
	}
	if left := ticks - (work.Used() - before); left >= leastRun {
		old := h.best.Load()
		h.note(h.walker.Run(work.Sub(left)))
		h.neighbourhoodsLead = h.neighbourhoodsLead && h.best.Load() == old
	}
	h.used += work.Used() - before
	return work.Used() - before
}

// neighbourhoodIsDue reports whether that search has had less than its part of
// the given work: a third, or two thirds while it leads.
func (h *Portfolio) neighbourhoodIsDue(all int64) bool {
	if h.neighbourhoods == nil || h.best.Load() == nil {
		return false
	}
	share := (all - localLead - localTermLead*h.neighbourhoods.terms) / 3
	if h.neighbourhoodsLead {
		share *= 2
	}
	return h.neighbourhoods.used < share
}
