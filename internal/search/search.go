// Package search solves a model by branch-and-bound. It is the one driver behind
// solving, resuming, splitting and the exact search of a neighbourhood.
//
// Workers take jobs from a [frontier.Frontier]. A subproblem is first offered to the
// splitters. If none applies it gets a race, in which each method that fits has a tree of
// its own. A node is a set of fixings and merges. Workers take the open node of least bound,
// and dive from it until a node is closed, unless its method expects a broad subtree.
//
// Work steers all of that. The clock only ends a run, and tells when to report or save.
package search

import (
	"context"
	"runtime"
	"sync"
	"time"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/model"
)

const progressEvery = 200 * time.Millisecond

// Options steer a search. The zero value chooses everything and uses every core.
type Options struct {
	Method   string // one of method.Names
	Branch   bound.Branch
	Threads  int
	Seed     uint64
	Presolve fixation.Options // for the subproblems that are presolved afresh

	// The search stops after so many nodes or ticks, unless they are 0.
	MostNodes, MostWork int64
	// Parts, unless 0, makes the search go breadth first, and end once it is [frontier.Divisible] into so many.
	Parts int
	// NoLoss makes the search go on until not even a negligible rounding loss is left.
	NoLoss bool
	// Proof, unless nil, takes the log of the search. The methods and splitters that give no evidence then sit out.
	Proof *record.Log
	// Heuristics says which ones run.
	Heuristics Heuristics

	// Progress is called a few times a second, by one goroutine.
	Progress func(Snapshot)
	// Save is called with a copy of the frontier and the nodes solved, at the start and then after every SaveEvery.
	// The proof has been written up to that point.
	Save      func(root *frontier.Subproblem, nodes int64)
	SaveEvery time.Duration
}

// Heuristics is a choice of the searches for good points.
type Heuristics int

// The choices.
const (
	AllHeuristics Heuristics = iota
	LocalSearch              // no neighbourhoods
	NoHeuristics             // it is left to the methods to find points
)

// Result is what a run adds to what its frontier holds.
type Result struct {
	Snapshot
	// History has the changes of Value and Bound, thinned out when they are many.
	History []Snapshot
	// Methods are those that proved the bound of some subproblem, without repeats.
	Methods []string
	Root    Root
	Work    int64
}

// Root is the state of a search before any branching.
type Root struct {
	Bound, Value frontier.Value
	// Size adds up the linear programs as the roots left them. Of a race it takes the one with the best bound.
	bound.Size
}

// Run searches until the frontier has a status or no work, or until ctx ends. The
// frontier then has no race, but the nodes that are open.
func Run(ctx context.Context, f *frontier.Frontier, options Options) (Result, error) {
	if options.Threads == 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	s := newScheduler(ctx, f, options)
	defer s.stop()
	s.begin()
	var timers sync.WaitGroup
	if options.Progress != nil {
		timers.Go(func() { s.every(progressEvery, s.showProgress) })
	}
	if options.Save != nil {
		s.save()
		timers.Go(func() { s.every(options.SaveEvery, s.save) })
	}
	s.running.Go(func() { s.serve(0) })
	s.running.Wait()
	s.stop()
	timers.Wait()
	return s.end(), s.err
}

// every calls report at intervals until the search ends.
func (s *scheduler) every(interval time.Duration, report func()) {
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-time.After(interval):
			report()
		}
	}
}

func (s *scheduler) showProgress() {
	s.mutex.Lock()
	now := s.snapshot()
	s.mutex.Unlock()
	s.options.Progress(now)
}

func (s *scheduler) save() {
	s.mutex.Lock()
	root, nodes := s.frontier.Root.Copy(), s.nodes
	isWritten := func() bool { return true }
	if log := s.options.Proof; log != nil {
		s.eachRace((*race).endAllTraces)
		isWritten = log.Save(root.Point, root.Bound.Min(root.Value).InUserSense(root.Model))
	}
	s.mutex.Unlock()
	if isWritten() {
		s.options.Save(root, nodes)
	}
}

// solveNeighbourhood searches m from a feasible start on one thread. It returns its best point, and whether that is an optimum.
func solveNeighbourhood(m *model.Model, start []bool, seed uint64, work *budget.Budget) (x []bool, proved bool) {
	root := frontier.NewSubproblem(&frontier.Problem{Model: m})
	root.Improve(start)
	f := &frontier.Frontier{Root: root}
	result, _ := Run(work.Context(), f, Options{Threads: 1, Seed: seed, Heuristics: LocalSearch, MostWork: max(1, work.Left())})
	work.Spend(result.Work)
	return root.Point, f.Status() == frontier.Optimal
}
