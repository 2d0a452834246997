package uqp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/checkpoint"
	"uqp-presolve.example/uqp/internal/checkpoint/frontier"
	"uqp-presolve.example/uqp/model"
)

// Checkpoint is the state of a search, or of some parts of one. It is never changed.
// [SolveOptions] has the fields that make one and go on from one.
type Checkpoint struct{ saved *checkpoint.Checkpoint }

var errEmptyCheckpoint = errors.New("the checkpoint comes neither from a search nor from ReadCheckpoint")

// ReadCheckpoint reads a saved checkpoint. The name appears in errors.
func ReadCheckpoint(r io.Reader, name string) (*Checkpoint, error) {
	saved, err := checkpoint.Read(r, name)
	if err != nil {
		return nil, err
	}
	return &Checkpoint{saved}, nil
}

// Write saves the checkpoint.
func (c *Checkpoint) Write(w io.Writer) error {
	if c.saved == nil {
		return errEmptyCheckpoint
	}
	return c.saved.Write(w)
}

// CheckpointSummary is what a checkpoint says of itself.
type CheckpointSummary struct {
	Reading   format.Options // how the model's file was read
	Nodes     int64          // solved, in all the runs and parts behind it
	OpenNodes int
	// Missing lists the parts of a split search that it does not answer for, and Unfinished
	// those that have open nodes. Part 2 of a further split of part 3 is "3.2".
	Missing, Unfinished []string
}

// Summary tells how far the search has come.
func (c *Checkpoint) Summary() CheckpointSummary {
	if c.saved == nil {
		return CheckpointSummary{}
	}
	s := c.saved.Standing()
	return CheckpointSummary{c.saved.Reading, s.Nodes, s.OpenNodes, s.Missing, s.Unfinished}
}

// checkFit returns m as the algorithms expect it, if all the checkpoints are its own.
func checkFit(m *model.Model, checkpoints ...*Checkpoint) (*model.Model, error) {
	m, err := checkBuilt(m, false)
	if err != nil {
		return nil, err
	}
	fingerprint := m.Fingerprint()
	for _, c := range checkpoints {
		if c == nil || c.saved == nil {
			return nil, errEmptyCheckpoint
		}
		if err := c.saved.Fits(m, fingerprint); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// Split divides the open nodes of a checkpoint among at most so many parts, of about
// equal estimated work. Each can be resumed or split on its own, and [Merge] joins them.
//
// Where too few nodes are open, it searches on with the method, the threads and the seed
// of the options. Once ctx has ended, it branches on any variable instead.
func Split(ctx context.Context, m *model.Model, c *Checkpoint, parts int, o SolveOptions) ([]*Checkpoint, error) {
	if parts < 1 || parts > checkpoint.MostParts {
		return nil, fmt.Errorf("the number of parts is from 1 to %d, not %d", checkpoint.MostParts, parts)
	}
	o.Gap, o.GapAbs, o.Save = 0, 0, nil
	if err := o.Validate(); err != nil {
		return nil, err
	}
	m, err := checkFit(m, c)
	if err != nil {
		return nil, err
	}
	l := resumedSearch(ctx, m, c.saved.Gathered(), o, time.Now())
	defer l.stop()
	at, err := l.now.Splittable()
	if err != nil {
		return nil, err
	} else if at < 0 {
		return []*Checkpoint{c}, nil
	}
	if session := l.now.Session(at); !frontier.Divisible(session.From.Components, parts) {
		session.Parts = parts
		if err := l.searchShare(at, session); err != nil {
			return nil, err
		}
	}
	if _, _, err := l.takeStock(); err != nil {
		return nil, err
	} else if l.now.Original.Verdict != "" {
		at = 0 // the only share that is left
	}
	var split []*Checkpoint
	for _, part := range l.now.Split(at, parts) {
		split = append(split, &Checkpoint{part})
	}
	return split, nil
}

// Merge joins checkpoints that descend from one run, and returns what they prove
// together, with the joined checkpoint. They may overlap and be of any age. The status
// is never Optimal or Infeasible while a part is missing. Of the options it uses the gaps.
func Merge(m *model.Model, checkpoints []*Checkpoint, o SolveOptions) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	m, err := checkFit(m, checkpoints...)
	if err != nil {
		return nil, err
	}
	var all []*checkpoint.Checkpoint
	for _, c := range checkpoints {
		all = append(all, c.saved)
	}
	merged, err := checkpoint.Merge(all...)
	if err != nil {
		return nil, err
	}
	l := resumedSearch(context.Background(), m, merged, o, time.Now())
	defer l.stop()
	for _, c := range all {
		l.learn(outcome{point: c.Original.Point, bound: c.Original.Bound})
	}
	result, err := l.conclude()
	if err != nil {
		return nil, err
	}
	standing := l.now.Standing()
	if result.Status == Stopped && len(standing.Missing) == 0 && standing.OpenNodes == 0 && !standing.Closed && l.carriesOver(standing.Point, result.Best) {
		result.Status = WithinGap // the one that each part was given
	}
	result.Nodes = standing.Nodes
	for _, method := range merged.Methods {
		result.Methods = append(result.Methods, bnb.Method(method))
	}
	return result, nil
}

// carriesOver reports whether the best point is as good as the tree took its own to be.
// It is not where that one breaks a row whose price was lowered.
func (l *longSearch) carriesOver(point []bool, best *Solution) bool {
	return point != nil && best != nil && !l.beats(l.presolved.Model.Value(point), l.weakened(best.Objective, l.presolved.Loss))
}
