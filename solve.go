package uqp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"time"

	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/checkpoint"
	"uqp-presolve.example/uqp/internal/numeric/rational"
	"uqp-presolve.example/uqp/internal/search"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/internal/search/ranking"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/model"
)

// SolveOptions steer presolve and the tree search. The zero value is ready to use.
type SolveOptions struct {
	Options
	Method bnb.Method
	Branch bnb.Branch
	// SearchProgress is called a few times a second during the tree search.
	SearchProgress func(Snapshot)
	// The search ends once the best point is within GapAbs of the bound, in the
	// user's units, or within Gap times the size of its objective.
	Gap, GapAbs float64

	// Resume is a checkpoint of the same model to go on from, in place of a presolve.
	Resume *Checkpoint
	// Save is called with a checkpoint when the tree search begins, and then after every
	// SaveEvery, or every minute if that is 0. The last one is [Result.Checkpoint].
	Save      func(*Checkpoint)
	SaveEvery time.Duration

	// NodeLimit, unless 0, stops the search once it has solved so many nodes.
	NodeLimit int64
	mostWork  int64 // likewise, in ticks

	// Solutions, unless 0, asks for so many of the best points, and AllOptima for every optimum. With
	// AllOptima, Solutions is the most that are listed, by default 10,000. Read a model with
	// integers with [format.Options.EveryPoint], or the list may not be complete.
	Solutions int
	AllOptima bool

	// Proof takes a log that covers the search too, for [Verify]. That of a resumed
	// search, of [Split] or of [Merge] goes on from the proofs of the runs before it.
	// Before each call of Save it is brought up to that checkpoint, and its method Sync is called if it has one.
	Proof io.Writer
}

// Validate reports an option that does not exist, or that contradicts the preset.
func (o SolveOptions) Validate() error {
	if o.Method != "" && !slices.Contains(bnb.Methods(), o.Method) {
		return fmt.Errorf("the method is one of %v, not %q", bnb.Methods(), o.Method)
	}
	if o.Branch != "" && !slices.Contains(bnb.Branches(), o.Branch) {
		return fmt.Errorf("the branching rule is one of %v, not %q", bnb.Branches(), o.Branch)
	}
	for _, gap := range []float64{o.Gap, o.GapAbs} {
		if !(gap >= 0) || math.IsInf(gap, 1) {
			return fmt.Errorf("a gap is a finite number from 0 up, not %v", gap)
		}
	}
	if o.Solutions < 0 {
		return fmt.Errorf("the number of solutions is a whole number from 1 up, not %d", o.Solutions)
	}
	if o.lists() && (o.Gap > 0 || o.GapAbs > 0 || o.NodeLimit > 0 || o.Resume != nil || o.Save != nil) {
		return errors.New("a list of solutions cannot go with a gap, a node limit or a checkpoint")
	}
	if o.NodeLimit < 0 {
		return fmt.Errorf("a node limit is a whole number from 0 up, not %d", o.NodeLimit)
	}
	if o.Resume != nil && (o.Log != nil || o.Derive != nil) {
		return errors.New("a resumed search runs no presolve, so it has no log and derives no fixations")
	}
	_, _, err := o.tree()
	return cmp.Or(o.Options.Validate(), err, o.validateProof())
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
	Status    Status // Optimal, WithinGap, Infeasible or Stopped
	Reduction *Reduction
	Best      *Solution // nil when no feasible point is known
	Bound     *big.Rat  // no feasible point is better; nil when the model is infeasible
	Nodes     int64
	Methods   []bnb.Method // that the components were given
	History   []Snapshot
	Root      *Root // nil when the model is infeasible, or the search was resumed
	// Loss is the most by which a point that is called optimal misses the optimum,
	// through rounding. It is at most 1e-9 of the objective. With any other status it is 0, and Bound tells.
	Loss *big.Rat
	// Checkpoint is the state at the end. It is nil unless the options have Resume or Save.
	Checkpoint *Checkpoint
	// Solutions are those that the options ask for, best first. They differ in the user's variables.
	Solutions []*Solution
	// SolutionsComplete says that no other point belongs among them.
	SolutionsComplete bool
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
	if o.Resume != nil {
		fitted, err := fit(m, o.Resume)
		if err != nil {
			return nil, err
		}
		if o.Start != nil {
			if _, err := evaluate(fitted[0].Original(), o.Start); err != nil {
				return nil, fmt.Errorf("the start is no solution: %w", err)
			}
		}
		c := fitted[0].Knowing(o.Start)
		if !c.WantsPresolve() || o.Proof != nil {
			return o.run(ctx, c, nil, began)
		}
		m, o.Start = c.Original(), c.Point()
	}
	r, err := o.presolve(ctx, m)
	if err != nil {
		return nil, err
	}
	var point []bool
	if r.Best != nil {
		point = r.Best.Point
	}
	c := checkpoint.New(r.original, r.result, point)
	if o.Proof != nil {
		c.BeginProof(ctx, o.Seed)
	}
	if o.Resume != nil || o.Save != nil {
		// A presolve that is stopped is tried again, but only once, so that a series of short runs still gets somewhere.
		c.Fingerprint, c.Reading, c.Presolve.Provisional = r.original.Fingerprint(), o.Reading, ctx.Err() != nil && o.Resume == nil && o.Proof == nil
	}
	result, err := o.run(ctx, c, r, began)
	if err == nil && o.lists() {
		err = o.list(ctx, result)
	}
	return result, err
}

// mostOptima guards against a model with 2^n of them.
const mostOptima = 10_000

func (o SolveOptions) lists() bool { return o.Solutions > 0 || o.AllOptima }

// list adds its solutions to the result of a search.
func (o SolveOptions) list(ctx context.Context, result *Result) error {
	m, options := result.Reduction.original, ranking.Options{Count: cmp.Or(o.Solutions, mostOptima), OptimaOnly: o.AllOptima}
	o.SearchProgress = nil
	options.Search = o.forSearch(m, 0)
	list, err := ranking.Rank(ctx, m, cmp.Or(result.Best, &Solution{}).Point, frontier.ValueOf(m, result.Bound), options)
	result.Solutions, result.SolutionsComplete, result.Nodes = []*Solution{}, list.Complete, result.Nodes+list.Nodes
	for k := 0; err == nil && k < len(list.Points); k++ {
		var s *Solution
		s, err = evaluate(m, list.Points[k])
		result.Solutions = append(result.Solutions, s)
	}
	if len(result.Solutions) > 0 {
		result.Best = better(m, result.Solutions[0], result.Best)
	}
	return err
}

// run searches on from c. The reduction is nil unless it has just been made.
func (o SolveOptions) run(ctx context.Context, c *checkpoint.Checkpoint, fresh *Reduction, began time.Time) (*Result, error) {
	r := fresh
	if r == nil {
		r = savedReduction(c, o.Labels)
	}
	var save func(*checkpoint.Checkpoint)
	if o.Save != nil {
		save = func(now *checkpoint.Checkpoint) { o.Save(&Checkpoint{now}) }
	}
	before := time.Since(began)
	var out checkpoint.Outcome
	err := o.recorded(c, func(log *record.Log) (_ *checkpoint.Checkpoint, err error) {
		options := o.forSearch(r.original, before)
		options.Proof = log
		out, err = c.Run(ctx, o.gap(), options, save)
		return out.Checkpoint, err
	})
	if err != nil {
		return nil, err
	}
	result, err := resultOf(out, r)
	if err != nil {
		return nil, err
	}
	for _, then := range out.History {
		result.History = append(result.History, snapshot(r.original, then, before))
	}
	if root := out.Root; fresh != nil && result.Status != Infeasible {
		result.Root = &Root{root.Bound.InUserSense(r.original), root.Value.InUserSense(r.original), root.Columns, root.Rows, root.Cuts}
	}
	if o.Resume == nil && o.Save == nil {
		result.Checkpoint = nil
	}
	return result, nil
}

func (o SolveOptions) gap() frontier.Gap {
	return frontier.Gap{Relative: o.Gap, Absolute: rational.FromFloat(o.GapAbs)}
}

// forSearch takes options that are valid, and the time that has passed before the search of m.
func (o SolveOptions) forSearch(m *model.Model, before time.Duration) search.Options {
	method, branch, _ := o.tree()
	rules, _ := Options{Effort: o.Effort, Only: o.Only, Disable: o.Disable, Threads: o.Threads, Seed: o.Seed, Preset: o.Preset}.forRules()
	options := search.Options{
		Method: string(method), Branch: bound.Branch(branch), Threads: o.Threads, Seed: o.Seed, Presolve: rules,
		MostNodes: o.NodeLimit, MostWork: o.mostWork, SaveEvery: cmp.Or(max(o.SaveEvery, 0), time.Minute),
	}
	if o.SearchProgress != nil {
		options.Progress = func(now search.Snapshot) { o.SearchProgress(snapshot(m, now, before)) }
	}
	return options
}

func snapshot(m *model.Model, now search.Snapshot, before time.Duration) Snapshot {
	return Snapshot{before + now.Elapsed, now.Value.InUserSense(m), now.Bound.InUserSense(m), now.Nodes}
}

func resultOf(out checkpoint.Outcome, r *Reduction) (result *Result, err error) {
	statuses := map[frontier.Status]Status{frontier.Stopped: Stopped, frontier.Optimal: Optimal, frontier.Infeasible: Infeasible, frontier.WithinGap: WithinGap}
	result = &Result{Status: statuses[out.Status], Reduction: r, Nodes: out.Nodes, Loss: new(big.Rat), Checkpoint: &Checkpoint{out.Checkpoint}}
	proved := out.Bound.Min(out.Value)
	result.Bound = proved.InUserSense(r.original)
	for _, name := range out.Methods {
		result.Methods = append(result.Methods, bnb.Method(name))
	}
	if result.Status == Optimal {
		result.Loss = rational.Distance(out.Value.Rat, proved.Rat)
	}
	if point := out.Checkpoint.Point(); point != nil {
		result.Best, err = evaluate(r.original, point)
	}
	return result, err
}
