package uqp

// A search that keeps checkpoints.
//
// A checkpoint holds one tree on the presolved model. Unproved penalties and a
// rounded objective are usually solved by several trees, which cannot be saved. They
// get the time between two checkpoints to finish so. After that their best point and
// their bound pass to the one tree, which has the penalties in its objective, or a
// bound that allows for the rounding.

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"time"

	"uqp-presolve.example/uqp/internal/checkpoint"
	"uqp-presolve.example/uqp/internal/checkpoint/frontier"
	"uqp-presolve.example/uqp/model"
)

const defaultSaveEvery = time.Minute

// longSearch is a search with its checkpoint.
type longSearch struct {
	*search
	presolved *Reduction // as the checkpoint has it
	now       *checkpoint.Checkpoint
}

func solveLong(ctx context.Context, m *model.Model, o SolveOptions) (*Result, error) {
	began := time.Now()
	if o.SaveEvery <= 0 {
		o.SaveEvery = defaultSaveEvery
	}
	if o.Resume == nil {
		return beginLong(ctx, m, o, began)
	}
	m, err := checkFit(m, o.Resume)
	if err != nil {
		return nil, err
	}
	l := resumedSearch(ctx, m, o.Resume.saved.Gathered(), o, began)
	defer l.stop()
	if o.Start != nil {
		if _, err := evaluate(m, o.Start); err != nil {
			return nil, fmt.Errorf("the start is no solution: %w", err)
		}
		l.learn(outcome{point: o.Start})
	}
	if l.now.WantsPresolve() {
		o.Start = l.now.Original.Point
		return beginLong(ctx, m, o, began)
	}
	for _, at := range l.now.Unclosed() {
		if _, status, err := l.takeStock(); err != nil {
			return nil, err
		} else if status != Stopped {
			break
		}
		if err := l.searchShare(at, l.now.Session(at)); err != nil {
			return nil, err
		}
	}
	result, err := l.concludeExactly()
	if err == nil {
		result.Root = nil
	}
	return result, err
}

// beginLong presolves m and searches the rest. A presolve that is stopped is tried again
// by the next run, but only once, so that a series of short runs still gets somewhere.
func beginLong(ctx context.Context, m *model.Model, o SolveOptions, began time.Time) (*Result, error) {
	r, err := presolve(ctx, m, o.Options, true)
	if err != nil {
		return nil, err
	}
	problem := problemOf(r)
	problem.Provisional = ctx.Err() != nil && o.Resume == nil
	l := resumedSearch(ctx, r.original, checkpoint.New(r.original, o.Reading, problem), o, began)
	defer l.stop()
	l.result.Reduction, l.presolved.point = r, r.easiest().Point
	if r.Best != nil {
		l.learn(outcome{point: r.Best.Point})
	}
	if r.Status == Infeasible || r.hasSoftRows() || r.easiest().Reduced.Rounding != nil {
		if err := l.trySeveralTrees(r); err != nil {
			return nil, err
		}
	}
	if l.now.Original.Verdict == "" {
		if err := l.searchShare(0, &frontier.Session{}); err != nil {
			return nil, err
		}
	}
	return l.concludeExactly()
}

// problemOf returns the model for the one tree. Fixations hold at the true optima, so a rounded objective loses them.
func problemOf(r *Reduction) *checkpoint.Problem {
	source := r.easiest()
	p := checkpoint.Presolved{
		Model: source.Reduced, Map: source.Map, Fixations: source.Fixations, Loss: r.Loss, Derived: r.Derived, Recovered: r.Recovered,
	}
	if rounding := p.Model.Rounding; rounding != nil {
		rounded := *p.Model
		rounded.Rounding = nil
		p.Model, p.Fixations, p.Loss = &rounded, nil, new(big.Rat).Add(r.Loss, rounding.Loss)
	}
	if r.Status == Infeasible {
		p.Reason = r.Reason()
	}
	return &checkpoint.Problem{Presolved: p}
}

// resumedSearch returns the search that goes on from a checkpoint of m. The caller defers its stop.
func resumedSearch(ctx context.Context, m *model.Model, c *checkpoint.Checkpoint, o SolveOptions, began time.Time) *longSearch {
	p, named := c.Problem, *c.Problem.Model
	named.Name, named.Spin, named.Names = m.Name, m.Spin, nil
	for _, v := range p.Map.Kept() {
		named.Names = append(named.Names, m.Names[v])
	}
	r := &Reduction{
		Status: Reduced, Model: &named, Fixations: p.Fixations, Derived: p.Derived, Loss: p.Loss, Recovered: p.Recovered,
		original: m, reading: c.Reading, labels: o.Labels, undo: p.Map, reason: p.Reason,
	}
	if p.Reason != "" {
		r.Status = Infeasible
	}
	l := &longSearch{search: newSearch(ctx, r, o, began), presolved: r, now: c}
	l.shown.Bound = c.Original.Bound
	return l
}

// trySeveralTrees searches as if there were no checkpoints, until the first is due.
func (l *longSearch) trySeveralTrees(r *Reduction) error {
	trial := *l.search
	trial.ctx, trial.stop = context.WithTimeout(l.ctx, l.options.SaveEvery)
	defer trial.stop()
	o, err := trial.solveWhole(r)
	if err != nil {
		return err
	}
	status := trial.status(o)
	l.learn(o)
	l.settle(status)
	l.shown, l.presolved.point = trial.shown, nil
	if status == WithinGap {
		l.stop()
	}
	return nil
}

// searchShare runs the tree search on one share of the checkpoint.
func (l *longSearch) searchShare(at int, session *frontier.Session) error {
	before, tree := l.now, *l.search
	session.Save = func(state frontier.State, last bool) {
		l.now = before.Advanced(at, state)
		if !last {
			l.options.Save(&Checkpoint{l.now})
		}
	}
	if l.options.Save != nil {
		session.Every = l.options.SaveEvery
	}
	tree.session = session
	tree.options.Seed += before.Salt(at) // so that the heuristics look somewhere new
	source := l.presolved.asGiven()
	if x := before.Original.Point; source.Point == nil && x != nil {
		for _, v := range source.Map.Kept() {
			source.Point = append(source.Point, x[v])
		}
	}
	o, err := tree.tree(l.presolved, source, wholeModel())
	if err != nil {
		return err
	}
	l.shown, l.work = tree.shown, tree.work
	if o.infeasible {
		l.settle(Infeasible)
	}
	for _, method := range l.result.Methods {
		l.now = l.now.WithMethods(string(method))
	}
	return nil
}

// learn keeps the point and the bound of an outcome, where it has them and they are better.
func (l *longSearch) learn(o outcome) {
	known := l.now.Original
	var best outcome
	l.offer(&best, l.original, known.Point)
	l.offer(&best, l.original, o.point)
	known.Point = best.point
	if o.bound != nil {
		known.Bound = l.tighter(known.Bound, o.bound)
	}
	l.now = l.now.Knowing(known)
}

// settle gives the checkpoint its verdict, if the status is one.
func (l *longSearch) settle(status Status) {
	known := l.now.Original
	known.Verdict = cmp.Or(known.Verdict, map[Status]checkpoint.Verdict{Optimal: checkpoint.Optimal, Infeasible: checkpoint.Infeasible}[status])
	l.now = l.now.Knowing(known)
}

// takeStock carries what the tree has proved over to the original model, and returns what is known of that.
func (l *longSearch) takeStock() (o outcome, status Status, err error) {
	standing, verdict := l.now.Standing(), l.now.Original.Verdict
	if verdict == "" && !standing.Infeasible {
		if err := l.learnFrom(standing); err != nil {
			return o, Stopped, err
		}
	}
	o = outcome{
		bound:      l.now.Original.Bound,
		infeasible: verdict == checkpoint.Infeasible || standing.Infeasible,
		closed:     verdict == checkpoint.Optimal || standing.Closed,
	}
	l.offer(&o, l.original, l.now.Original.Point)
	status = l.status(o)
	if status == Optimal && len(standing.Missing) > 0 {
		status = Stopped
	}
	l.settle(status)
	return o, status, nil
}

func (l *longSearch) learnFrom(standing checkpoint.Standing) error {
	r := l.presolved
	l.learn(outcome{bound: l.weakened(r.Model.Scale.Value(standing.Bound), r.Loss)})
	if standing.Point == nil {
		return nil
	}
	found, err := r.Expand(r.mended(r.Model, standing.Point))
	if err != nil {
		return err
	}
	o := outcome{point: found.Point}
	if standing.Closed {
		o.bound = l.weakened(found.Objective, r.Loss)
	}
	l.learn(o)
	return nil
}

// concludeExactly also starts over, without checkpoints, where the whole tree has ended short of
// a status: by a loss that matters, or within a gap that holds only at lowered prices.
func (l *longSearch) concludeExactly() (*Result, error) {
	o, status, err := l.takeStock()
	if err != nil {
		return nil, err
	}
	if status == Stopped && len(l.now.Standing().Missing) == 0 && l.ctx.Err() == nil {
		if l.options.Save != nil {
			l.options.Save(&Checkpoint{l.now})
		}
		again := *l.search
		if o, err = again.startOver(o, o.closed); err != nil {
			return nil, err
		}
		l.learn(o)
		l.settle(again.status(o))
	}
	return l.conclude()
}

func (l *longSearch) conclude() (*Result, error) {
	o, status, err := l.takeStock()
	if err != nil {
		return nil, err
	}
	l.result.Checkpoint = &Checkpoint{l.now}
	return l.finish(o, status)
}
