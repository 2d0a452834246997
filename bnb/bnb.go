// Package bnb solves quadratic 0-1 programs by branch-and-bound.
//
// A model is split into components, and each gets a tree of its own over the
// relaxation that suits it. A node is a set of fixings and merges. Workers take
// the open node of least bound, and dive from it until a node is closed,
// unless its relaxation expects a broad subtree.
//
// All values are those of the model's internal objective, which is minimized;
// [model.Scale] turns them into the user's.
package bnb

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"uqp-presolve.example/uqp/internal/checkpoint/frontier"
	"uqp-presolve.example/uqp/model"
)

// Options steer a search. The zero value chooses everything and uses every core.
type Options struct {
	Method  Method
	Branch  Branch
	Threads int
	Seed    uint64
	// Start is a point to begin from. It need not be feasible.
	Start []bool
	// Fixations must hold at every optimum of the model.
	Fixations []model.Fixation
	// The search ends once Value - Bound is at most GapAbs, in internal units, or at
	// most Gap times the size of the user's objective at the best point.
	Gap    float64
	GapAbs int64
	// SoftRows says that the objective may hold squared rows, which the search then looks for.
	SoftRows bool
	// Session is how package uqp keeps checkpoints. Other callers leave it nil.
	Session *frontier.Session
	// cutoff, unless nil, is a value that only lower ones matter against.
	cutoff *int64
	// noHeuristics leaves it to the tree and the relaxations to find points.
	noHeuristics bool
	// Progress is called a few times a second, by one goroutine.
	Progress func(Snapshot)
}

// Status tells how a search ended.
type Status int

// The ends of a search.
const (
	Stopped Status = iota // by its context
	Optimal
	Infeasible
	WithinGap // the bound is short of the value, by no more than the options allow
)

func (s Status) String() string {
	return [...]string{"stopped", "optimal", "infeasible", "within-gap"}[s]
}

// Snapshot is the state of a search at one time.
type Snapshot struct {
	Elapsed time.Duration
	Found   bool  // a feasible point is known
	Value   int64 // of the best one
	Bound   int64 // no feasible point has a lower value
	Nodes   int64
}

// Result is the outcome of a search.
type Result struct {
	Status Status
	Snapshot
	Point []bool // the best one, if Found
	// History has the changes of Value and Bound, thinned out when they are many.
	History []Snapshot
	// Methods are those that proved the bound of some component, without repeats.
	Methods []Method
	Root    Root
	// Work counts steps of roughly a nanosecond, whatever the load of the machine.
	Work int64
}

// Solve searches until it has proved an optimum or that there is no feasible
// point. When ctx ends first, it returns the best point and bound so far.
func Solve(ctx context.Context, m *model.Model, options Options) (Result, error) {
	m, err := m.Normalized()
	if err != nil {
		return Result{}, err
	}
	if err := options.check(m); err != nil {
		return Result{}, err
	}
	if options.Threads == 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	if options.SoftRows && options.Session == nil {
		return solveSoft(ctx, m, options)
	}
	return newScheduler(options).solve(ctx, m)
}

func (s *scheduler) solve(ctx context.Context, m *model.Model) (Result, error) {
	parts, constant, ok, err := s.components(m)
	if err != nil {
		return Result{}, err
	} else if !ok {
		return Result{Status: Infeasible}, nil
	}
	s.tolerance = newTolerance(s.options, m.Scale, parts)
	if err := s.run(ctx, parts, constant); err != nil {
		return Result{}, err
	}
	result := s.result(parts, m.Len())
	result.Root = sumRoots(parts, constant)
	return result, nil
}

// components is [split], unless the search goes on from a saved state.
func (s *scheduler) components(m *model.Model) (parts []*component, constant int64, ok bool, err error) {
	if session := s.options.Session; session != nil && session.From != nil {
		parts, err = savedComponents(m, session.From, s.options)
		return parts, 0, true, err
	}
	parts, constant, ok = split(m, s.options)
	return parts, constant, ok, nil
}

func (o *Options) check(m *model.Model) error {
	if o.Method == "" {
		o.Method = Auto
	}
	if o.Branch == "" {
		o.Branch = AutoBranch
	}
	switch {
	case !slices.Contains(Methods(), o.Method):
		return fmt.Errorf("unknown method %q: choose from %v", o.Method, Methods())
	case !slices.Contains(Branches(), o.Branch):
		return fmt.Errorf("unknown branching rule %q: choose from %v", o.Branch, Branches())
	case o.Threads < 0:
		return fmt.Errorf("the number of threads is %d, but cannot be negative", o.Threads)
	case !(o.Gap >= 0) || math.IsInf(o.Gap, 1):
		return fmt.Errorf("the relative gap is %v, but must be a finite number from 0 up", o.Gap)
	case o.GapAbs < 0:
		return fmt.Errorf("the absolute gap is %d, but cannot be negative", o.GapAbs)
	case o.Start != nil && len(o.Start) != m.Len():
		return fmt.Errorf("the starting point has %d variables, but the model has %d", len(o.Start), m.Len())
	}
	var err error
	o.Fixations, err = model.NormalizedFixations(o.Fixations, m.Len())
	return err
}
