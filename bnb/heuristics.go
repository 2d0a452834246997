package bnb

import (
	"sync"
	"sync/atomic"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/feasible"
	"uqp-presolve.example/uqp/internal/relax"
)

const (
	// The heuristics get one part in eagerShare of the tree's work for as long
	// as they have used less than patience times the work that found their best
	// point, and one part in idleShare after that.
	eagerShare = 6
	idleShare  = 50
	patience   = 20
	// leastRun keeps the cost of starting a run small beside the run.
	leastRun = budget.Millisecond / 5
)

// polisher improves points. It returns the best that it has ever seen, or nil.
type polisher interface {
	Polish(x []bool, work *budget.Budget) ([]bool, int64)
}

// walker is a polisher that can also search on its own.
type walker interface {
	polisher
	Run(work *budget.Budget) ([]bool, int64)
}

// heuristics is the local search of one component. Workers take turns at it.
type heuristics struct {
	newWalker func() walker
	opening   int64 // the work of the first run
	credit    atomic.Int64

	mutex   sync.Mutex
	walker  walker
	used    int64
	foundAt int64
	share   atomic.Int64
}

func newHeuristics(p *relax.Problem) *heuristics {
	layout := feasible.NewLayout(p.Model)
	n := int64(p.Model.Len())
	h := &heuristics{
		newWalker: func() walker { return layout.NewSearch(p.Seed) },
		opening:   min(4*n*n*n+100*n*n, 20*budget.Millisecond+2000*n),
	}
	h.walker, h.foundAt = h.newWalker(), h.opening
	h.share.Store(eagerShare)
	return h
}

func (h *heuristics) newPolisher() polisher { return h.newWalker() }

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
	if h.credit.Add(treeWork/h.share.Load()) < leastRun || !h.mutex.TryLock() {
		return nil
	}
	defer h.mutex.Unlock()
	run := work.Sub(h.credit.Load())
	x, value := h.walker.Run(run)
	h.credit.Add(-run.Used())
	h.used += run.Used()
	if x != nil && value < cutoff {
		h.foundAt = max(h.foundAt, h.used)
		h.share.Store(eagerShare)
		return x
	}
	if cutoff < relax.Infinite && h.used > patience*h.foundAt {
		h.share.Store(idleShare)
	}
	return nil
}
