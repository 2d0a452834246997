package uqp

// The proof of a search: the log of its presolve, and after it that of its tree.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/checkpoint"
	"uqp-presolve.example/uqp/internal/method"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/internal/search/split"
	"uqp-presolve.example/uqp/model"
)

func (o SolveOptions) validateProof() error {
	if o.Proof == nil {
		return nil
	} else if o.lists() {
		return errors.New("a list of solutions cannot go with a proof")
	}
	name, _, _ := o.tree()
	if row, isNamed := method.Named(string(name)); isNamed && !row.Proves {
		return fmt.Errorf("the method %s gives no proof; those that do are %v", name, method.ProvingNames())
	}
	return nil
}

// presolve begins the proof, if one is wanted, with its log.
func (o SolveOptions) presolve(ctx context.Context, m *model.Model) (*Reduction, error) {
	if o.Proof == nil {
		return presolve(ctx, m, o.Options, true)
	}
	o.Log = io.MultiWriter(cmp.Or(o.Log, io.Discard), o.Proof)
	m, err := checkBuilt(m, true)
	if err != nil {
		return nil, err
	}
	r, err := reduce(ctx, m, o.Options, purpose{beforeSearch: true})
	if err == nil {
		r.result = asRounded(r.result)
	}
	return r, err
}

// asRounded returns a presolve whose reduced models are taken as they were rounded. The splitters that make up for that give no proof.
func asRounded(r *fixation.Result) *fixation.Result {
	if r == nil {
		return nil
	}
	copied, m := *r, *r.Reduced
	if m.Rounding != nil {
		copied.Loss, copied.Reduced = cmp.Or(r.Loss, m.Rounding.Loss), &m
		m.Rounding = nil
	}
	copied.Constrained = asRounded(r.Constrained)
	return &copied
}

// recorded runs some work on c with the log of its search open, or with nil if no proof is wanted. The work returns what it has established.
func (o SolveOptions) recorded(c *checkpoint.Checkpoint, work func(*record.Log) (*checkpoint.Checkpoint, error)) error {
	if o.Proof == nil {
		_, err := work(nil)
		return err
	} else if !c.HasProof {
		return errors.New("the checkpoint is not from a run with a proof, so no proof can go on from it")
	}
	searched := savedReduction(c, o.Labels).Model
	log := record.New(o.Proof, searched, split.Mirrored(searched))
	last, err := work(log)
	if err != nil {
		return errors.Join(err, log.Abandon())
	}
	return log.Close(last.Point(), last.Bound().InUserSense(c.Original()))
}
