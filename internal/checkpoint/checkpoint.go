// Package checkpoint holds a search that can be stopped, resumed, split and merged.
//
// A checkpoint carries the models that it searches, since another processor or another
// release may presolve to other ones. All checkpoints that descend from one run have the
// same [Presolve]. Beside it they have some shares: each is a frontier, with its place among
// the splits; see cover.go. docs/reference/checkpoint.md describes the file.
//
// A checkpoint is never changed. Its methods return new ones.
package checkpoint

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/search"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/internal/search/split"
	"uqp-presolve.example/uqp/model"
)

// MostParts is the most that one split makes.
const MostParts = 100_000

// Checkpoint is a search, or some parts of one.
type Checkpoint struct {
	Name        string // of its file, for errors
	Fingerprint string // of the original model
	Reading     format.Options
	Presolve    *Presolve
	Methods     []string // that have proved some bound
	// HasProof says that the proofs of the runs behind it end at its open nodes.
	HasProof bool

	roundedIsSolved bool // see [frontier.Frontier]
	shares          []share
}

// share is what is left of the search at one place.
type share struct {
	place []step
	nodes int64 // solved since it was split off
	// root lacks its model from the reading of a file until [Checkpoint.For].
	root *frontier.Subproblem
}

// step leads from a share to one of the parts that it was split into.
type step struct {
	Split string `json:"split"` // tells this split from every other
	Part  int    `json:"part"`  // from 1
	Of    int    `json:"of"`
	Nodes int64  `json:"nodes"` // that the share had taken before the split
}

// New returns a search of the original model that has done no more than its presolve. The point may be nil.
func New(original *model.Model, presolved *fixation.Result, point []bool) *Checkpoint {
	root, reduced := frontier.NewSubproblem(&frontier.Problem{Model: original}), split.Presolved(presolved)
	root.Cover, root.Rest = frontier.Union, frontier.Closed()
	root.Improve(point)
	root.Adopt(reduced)
	presolve := &Presolve{Problem: reduced.Problem, Derived: presolved.Derived, Recovered: presolved.Recovered, Gates: presolved.Gates}
	if presolved.Infeasible {
		presolve.Reason = cmp.Or(presolved.Reason, "its continuous relaxation has no point")
	}
	return &Checkpoint{Presolve: presolve, shares: []share{{root: root}}}
}

// BeginProof makes a new checkpoint that of a run with a proof. All its runs round the objective down from one point, if they have to.
func (c *Checkpoint) BeginProof(ctx context.Context, seed uint64) {
	c.HasProof = true
	if reduced := *c.shares[0].root.Children[0]; reduced.Model.Rounding != nil {
		c.Presolve.Origin = split.FindOrigin(&reduced, seed, budget.New(ctx, budget.Unlimited))
	}
}

// Original returns the model of a checkpoint that is ready to be used.
func (c *Checkpoint) Original() *model.Model { return c.shares[0].root.Model }

// For returns c ready to be used with the original model, which has the fingerprint, or reports that it is of another.
func (c *Checkpoint) For(original *model.Model, fingerprint string) (*Checkpoint, error) {
	if c.Fingerprint != fingerprint || c.Presolve.Map.Variables() != original.Len() {
		return nil, c.errorf("the checkpoint was made for another model")
	}
	next := c.clone()
	for at, s := range next.shares {
		if s.root.Model != original {
			next.shares[at].root = s.root.Copy()
			giveModel(next.shares[at].root, original)
		}
	}
	return next, nil
}

// giveModel sets the model of p and of those below it that keep it, and evaluates their points.
func giveModel(p *frontier.Subproblem, m *model.Model) {
	point, delegated := p.Point, p.Delegated
	p.Problem, p.Point, p.Value = &frontier.Problem{Model: m, Step: p.Step}, nil, frontier.Value{}
	p.Improve(point)
	p.Delegated = delegated
	for _, child := range p.Children {
		if child.KeepsModel() {
			giveModel(child, m)
		}
	}
}

func (c *Checkpoint) clone() *Checkpoint {
	next := *c
	next.shares = slices.Clone(c.shares)
	return &next
}

func (c *Checkpoint) errorf(format string, args ...any) error {
	if c.Name == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %w", c.Name, fmt.Errorf(format, args...))
}

// Standing is how far a search has come.
type Standing struct {
	Nodes     int64 // solved, in all its runs and parts
	OpenNodes int
	// Missing and Unfinished name parts by their numbers, such as "3", or "3.2" after a second split.
	Missing, Unfinished []string
}

// Standing adds up the shares.
func (c *Checkpoint) Standing() Standing {
	best := c.cover()
	return Standing{best.nodes, best.openNodes(), best.missing, best.unfinished}
}

// WantsPresolve reports whether c holds no more than a presolve that was stopped.
func (c *Checkpoint) WantsPresolve() bool {
	s := c.Standing()
	return c.Presolve.Provisional && s.Nodes == 0 && s.OpenNodes > 0 && s.Missing == nil
}

// Point returns the best one of the original model, or nil.
func (c *Checkpoint) Point() []bool { return c.shares[0].root.Point }

// Bound returns what is proved of the original model.
func (c *Checkpoint) Bound() frontier.Value {
	root := c.shares[0].root
	return root.Bound.Min(root.Value)
}

// Knowing returns c with a point of the original model, which may be nil. Every share then has the best point and the best bound.
func (c *Checkpoint) Knowing(point []bool) *Checkpoint {
	best := frontier.Subproblem{Problem: c.shares[0].root.Problem, Bound: c.shares[0].root.Bound}
	best.Improve(point)
	for _, s := range c.shares {
		best.Bound = best.Bound.Max(s.root.Bound)
		if s.root.Value.Less(best.Value) {
			best.Point, best.Value = s.root.Point, s.root.Value
		}
	}
	next := c.clone()
	for at, s := range next.shares {
		if !s.root.Bound.Less(best.Bound) && !best.Value.Less(s.root.Value) {
			continue
		}
		root := s.root.Copy()
		root.Bound, next.shares[at].root = best.Bound, root
		if root.Improve(best.Point) {
			(&frontier.Frontier{Root: root}).Refresh()
		}
	}
	return next
}

// gathered returns c with as few shares as cover what it answers for, and without their alternatives.
func (c *Checkpoint) gathered() *Checkpoint {
	next := *c
	next.shares = c.cover().shares
	return &next
}

// Outcome is what a run or a merge has established.
type Outcome struct {
	search.Result
	Status     frontier.Status // never Optimal or Infeasible while a part is missing
	Checkpoint *Checkpoint
}

// Run searches each share of c in turn. Save, unless nil, is called as [search.Options] says.
func (c *Checkpoint) Run(ctx context.Context, gap frontier.Gap, options search.Options, save func(*Checkpoint)) (out Outcome, err error) {
	out.Checkpoint = c.gathered()
	for at := 0; at < len(out.Checkpoint.shares) && err == nil; at++ {
		nodes := out.Nodes
		out, err = out.Checkpoint.runShare(ctx, at, gap, options, save)
		out.Nodes += nodes
	}
	return out, err
}

func (c *Checkpoint) runShare(ctx context.Context, at int, gap frontier.Gap, options search.Options, save func(*Checkpoint)) (Outcome, error) {
	s := c.shares[at]
	advanced := func(root *frontier.Subproblem, nodes int64) *Checkpoint {
		next := c.clone()
		next.shares[at], next.HasProof = share{s.place, s.nodes + nodes, root}, options.Proof != nil
		return next
	}
	if save != nil {
		options.Save = func(root *frontier.Subproblem, nodes int64) { save(advanced(root, nodes)) }
	}
	options.Seed += s.salt() // so that the heuristics look somewhere new
	f := &frontier.Frontier{Root: s.root.Copy(), Gap: gap, RoundedIsSolved: c.roundedIsSolved}
	result, err := search.Run(ctx, f, options)
	next := advanced(f.Root, result.Nodes).Knowing(nil)
	next.Methods, next.roundedIsSolved = union(c.Methods, result.Methods), f.RoundedIsSolved
	return Outcome{result, s.limit(f.Status()), next}, err
}

// limit returns the status that a share may claim.
func (s share) limit(status frontier.Status) frontier.Status {
	if len(s.place) > 0 && status != frontier.WithinGap {
		return frontier.Stopped
	}
	return status
}

// salt is a number that differs between the parts of a search, and between its resumptions.
func (s share) salt() uint64 {
	salt := uint64(s.nodes)
	for _, step := range s.place {
		salt = salt*MostParts + uint64(step.Part)
	}
	return salt
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// Split divides the open nodes among at most [search.Options.Parts] checkpoints, and searches on
// where they are too few. The first checkpoint also keeps the shares that have none.
func (c *Checkpoint) Split(ctx context.Context, options search.Options) ([]*Checkpoint, error) {
	whole, at := c.gathered(), 0
	whole.HasProof = options.Proof != nil
	for k, s := range whole.shares {
		if s.root.OpenNodes() > 0 && k > at && whole.shares[at].root.OpenNodes() > 0 {
			return nil, c.errorf("part %s is missing; merge it in first, or split the other parts one at a time", c.cover().missing[0])
		} else if s.root.OpenNodes() > 0 {
			at = k
		}
	}
	if !frontier.Divisible(whole.shares[at].root, options.Parts) {
		out, err := whole.runShare(ctx, at, frontier.Gap{}, options, nil)
		if err != nil {
			return nil, err
		}
		whole = out.Checkpoint
	}
	s, name := whole.shares[at], rand.Text()
	dealt := frontier.Deal(s.root, options.Parts, len(s.place)+1, options.Proof)
	if len(dealt) < 2 {
		return []*Checkpoint{whole}, nil
	}
	parts := make([]*Checkpoint, len(dealt))
	for k, root := range dealt {
		part := *whole
		part.shares = []share{{place: append(slices.Clip(s.place), step{name, k + 1, len(dealt), s.nodes}), root: root}}
		if k == 0 {
			part.shares = slices.Concat(whole.shares[:at], part.shares, whole.shares[at+1:])
		}
		parts[k] = &part
	}
	return parts, nil
}

// Merge joins checkpoints of one search, and leaves out what others supersede.
func Merge(gap frontier.Gap, all ...*Checkpoint) (Outcome, error) {
	if len(all) == 0 {
		return Outcome{}, errors.New("there is no checkpoint to merge")
	}
	merged, problems := *all[0], newProblemTable(all[0].Presolve)
	merged.shares = nil
	for _, c := range all {
		if !bytes.Equal(c.Presolve.encoded(), merged.Presolve.encoded()) {
			return Outcome{}, c.errorf("the checkpoint is of another search than the one before it: their presolves differ")
		}
		merged.Methods = union(merged.Methods, c.Methods)
		merged.HasProof = merged.HasProof && c.HasProof
		merged.roundedIsSolved = merged.roundedIsSolved || c.roundedIsSolved
		for _, s := range c.shares {
			merged.shares = append(merged.shares, share{s.place, s.nodes, problems.shared(s.root, c.Presolve)})
		}
	}
	return merged.Knowing(nil).conclude(gap), nil
}

// conclude works out what the shares prove together.
func (c *Checkpoint) conclude(gap frontier.Gap) Outcome {
	best := c.cover()
	s := best.shares[0]
	f := &frontier.Frontier{Root: s.root.Copy(), KeepsGaps: true, RoundedIsSolved: c.roundedIsSolved}
	f.Refresh()
	f.Gap = gap
	status := s.limit(f.Status())
	next := *c
	next.shares, next.roundedIsSolved = best.kept, f.RoundedIsSolved
	switch {
	case status == frontier.Optimal || status == frontier.Infeasible:
		f.Close()
		next.shares = []share{{nodes: best.nodes, root: f.Root}}
	case best.missing == nil && f.Root.Point != nil && f.Root.OpenNodes() == 0 && !f.NeedsRefinement():
		status = frontier.WithinGap // the one that each part was given
	}
	now := search.Snapshot{Value: f.Root.Value, Bound: f.Root.Bound, Nodes: best.nodes}
	return Outcome{search.Result{Snapshot: now, Methods: c.Methods}, status, next.Knowing(f.Root.Point)}
}
