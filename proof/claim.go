package proof

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// claim is what an argument from a bound has to show: every optimum of the model that
// lies in the region, and whose value is at most target, satisfies the ties. If the
// claim closes the region, there is no such optimum.
type claim struct {
	ctx    context.Context
	model  *model.Model
	region classes // the argument may change it
	target int64
	ties   []model.Tie
	closes bool
}

var errWeakBound = errors.New("its certificate does not prove its bound")

// settled checks that the region, as the argument has narrowed it, is all that is claimed.
func (c *claim) settled() error {
	if c.closes {
		return errWeakBound
	}
	for _, t := range c.ties {
		if c.region.find(t.Var.Lit(true)) != c.region.find(t.To) {
			return c.undecided(t)
		}
	}
	return nil
}

func (c *claim) undecided(t model.Tie) error {
	return fmt.Errorf("its certificate does not force the tie of %s", c.model.Names[t.Var])
}

// inRange reports whether all literals are constants or of the model.
func inRange(m *model.Model, lits ...model.Lit) bool {
	return !slices.ContainsFunc(lits, func(l model.Lit) bool { return l < model.True || int(l.Var()) >= m.Len() })
}

// prove checks a claim of a search by the argument that its step names.
func (c *claim) prove(by string, certificate json.RawMessage, of *component) error {
	var argument interface{ proves(*claim) error }
	switch by {
	case "propagation":
		d := of.domain()
		defer of.domains.Put(d)
		return d.proves(c)
	case "sum":
		argument = new(CycleCertificate)
	case "products":
		argument = new(ProductSum)
	case "sdp":
		argument = new(dual)
	case "elimination":
		argument = new(elimination)
	case "stages":
		argument = new(staging)
	default:
		return fmt.Errorf("there is no argument %.40q", by)
	}
	if err := json.Unmarshal(certificate, argument); err != nil {
		return fmt.Errorf("its certificate is unreadable: %w", err)
	}
	return argument.proves(c)
}
