package uqp

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/model"
)

// SolveOptions steer presolve and the tree search. The zero value is ready to use.
type SolveOptions struct {
	Options
	Method bnb.Method
	Branch bnb.Branch
	// SearchProgress is called a few times a second during the tree search.
	SearchProgress func(Snapshot)
}

// Validate reports an option that does not exist, or that contradicts the preset.
func (o SolveOptions) Validate() error {
	if o.Method != "" && !slices.Contains(bnb.Methods(), o.Method) {
		return fmt.Errorf("the method is one of %v, not %q", bnb.Methods(), o.Method)
	}
	if o.Branch != "" && !slices.Contains(bnb.Branches(), o.Branch) {
		return fmt.Errorf("the branching rule is one of %v, not %q", bnb.Branches(), o.Branch)
	}
	_, _, err := o.tree()
	return cmp.Or(o.Options.Validate(), err)
}

// Snapshot is the state of a search, in the user's sense and units.
type Snapshot struct {
	Elapsed   time.Duration // since Solve began
	Objective *big.Rat      // of the best point so far, or nil
	Bound     *big.Rat      // no feasible point is better
	Nodes     int64
}

// Result is the outcome of Solve.
type Result struct {
	Status    Status // Optimal, Infeasible or Stopped
	Reduction *Reduction
	Best      *Solution // nil when no feasible point is known
	Bound     *big.Rat  // no feasible point is better; nil when the model is infeasible
	Nodes     int64
	Methods   []bnb.Method // that the components were given
	History   []Snapshot
	Root      *Root // nil when the model is infeasible
}

// Root is the relaxation of the presolved model before any branching, summed over its components.
type Root struct {
	Bound     *big.Rat // in the user's sense and units
	Objective *big.Rat // of the best point known by then, or nil
	// Columns and Rows are those of the linear programs as the root left them. They
	// are 0 for a method that solves none, and where presolve left nothing.
	Columns, Rows int
	// Cuts counts those rows that are cuts, by family.
	Cuts map[string]int
}

// Solve presolves m and solves the rest by branch-and-bound. When ctx ends, it
// returns the best point and a valid bound.
func Solve(ctx context.Context, m *model.Model, o SolveOptions) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	began := time.Now()
	r, err := presolve(ctx, m, o.Options, true)
	if err != nil {
		return nil, err
	}
	result := &Result{Status: r.Status, Reduction: r, Best: r.Best}
	if r.Status == Infeasible {
		return result, nil
	}
	presolved := time.Since(began)
	source := r.easiest()
	convert := func(s bnb.Snapshot) Snapshot { return r.snapshot(s, source.Reduced.Scale, presolved) }
	method, branch, _ := o.tree() // validated above
	options := bnb.Options{Method: method, Branch: branch, Threads: o.Threads, Seed: o.Seed, Start: source.Point, Fixations: source.Fixations}
	if o.SearchProgress != nil {
		options.Progress = func(s bnb.Snapshot) { o.SearchProgress(convert(s)) }
	}
	tree, err := bnb.Solve(ctx, source.Reduced, options)
	if err != nil {
		return nil, err
	}
	result.Status = map[bnb.Status]Status{bnb.Optimal: Optimal, bnb.Infeasible: Infeasible, bnb.Stopped: Stopped}[tree.Status]
	result.Nodes, result.Methods = tree.Nodes, tree.Methods
	for _, s := range tree.History {
		result.History = append(result.History, convert(s))
	}
	if result.Status != Infeasible {
		result.Bound = convert(tree.Snapshot).Bound
		root := tree.Root
		then := convert(bnb.Snapshot{Bound: root.Bound, Found: root.Found, Value: root.Value})
		result.Root = &Root{then.Bound, then.Objective, root.Columns, root.Rows, root.Cuts}
	}
	if tree.Found {
		found, err := r.expand(source, tree.Point)
		if err != nil {
			return nil, err
		}
		result.Best = better(m, found, r.Best)
	}
	return result, nil
}

func (r *Reduction) snapshot(s bnb.Snapshot, scale model.Scale, presolved time.Duration) Snapshot {
	out := Snapshot{Elapsed: presolved + s.Elapsed, Bound: scale.Value(s.Bound), Nodes: s.Nodes}
	if s.Found {
		out.Objective = scale.Value(s.Value)
	}
	// The tree bounds the rounded objective, and the user's may be better by the loss.
	if rounding := r.original.Rounding; rounding != nil && r.original.Scale.Maximize() {
		out.Bound.Add(out.Bound, rounding.Loss)
	} else if rounding != nil {
		out.Bound.Sub(out.Bound, rounding.Loss)
	}
	return out
}
