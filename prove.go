package uqp

// The proof of a search: the log of its presolve, and after it that of its tree.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"uqp-presolve.example/uqp/internal/checkpoint"
	"uqp-presolve.example/uqp/internal/method"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/internal/search/split"
	"uqp-presolve.example/uqp/internal/transform/rounding"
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
	if o.Proof != nil {
		o.Log = io.MultiWriter(cmp.Or(o.Log, io.Discard), o.Proof)
	}
	return presolve(ctx, m, o.Options, true)
}

// recorded runs some work on c with the log of its search open, or with nil if no proof is wanted. The work returns what it has established.
func (o SolveOptions) recorded(c *checkpoint.Checkpoint, work func(*record.Log) (*checkpoint.Checkpoint, error)) error {
	if o.Proof == nil {
		_, err := work(nil)
		return err
	} else if !c.HasProof || c.Presolve.Model.Rounding != nil && c.Presolve.Origin == nil {
		return errors.New("the checkpoint is not from a run with a proof, so no proof can go on from it")
	}
	searched := savedReduction(c, o.Labels).Model
	if searched.Rounding != nil {
		searched = rounding.Below(searched, c.Presolve.Origin)
	}
	log := record.New(o.Proof, searched, c.Presolve.Origin, split.Mirrored(searched))
	last, err := work(log)
	if err != nil {
		return errors.Join(err, log.Abandon())
	}
	return log.Close(last.Point(), last.Bound().InUserSense(c.Original()))
}
