package proof

// A step of presolve that is a whole search. Its certificate is the lines of the log of that, for
// the model of the scope. They must leave no optimum that reaches the target.

import (
	"cmp"
	"errors"
	"fmt"

	"uqp-presolve.example/uqp/model"
)

func (c *checker) wholeSearch(s *Step) error {
	var certificate struct {
		Mirrored []model.Var
		Steps    []*searchRecord
	}
	sc, err := c.certifiedScope(s, &certificate)
	if err != nil {
		return err
	}
	fixed, err := fixMirrored(sc.model, certificate.Mirrored)
	if err != nil {
		return err
	}
	tree := newSearch(c.ctx)
	tree.begin()
	components, isFeasible := separate(fixed)
	tree.components = components
	for k := 0; k < len(certificate.Steps) && err == nil; k++ {
		if err = tree.step(cmp.Or(certificate.Steps[k], &searchRecord{}), place{"its search", k + 1}); err != nil {
			err = fmt.Errorf("its search:%d: %w", k+1, err)
		}
	}
	if err := cmp.Or(tree.workers.wait(), err, tree.allEnded()); err != nil {
		return err
	}
	if bound := tree.bound(); isFeasible && bound != infinite && (s.Infeasible || bound <= sc.target) {
		return errors.New("its search does not pass the incumbent")
	}
	return nil
}
