package linearize

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/cutgen"
)

const clefPlusTicks = 10 * budget.Second

// clefPlus is CLEF++ of Gueye and Michelon (2007, section 6.2): the clef form with
// the fixation, lifting and linking cuts that hold the bound of its root. They rest
// on the flip conditions and on the given fixations, so it keeps some optimum.
func (b *builder) clefPlus() error {
	if err := b.clef(); err != nil {
		return err
	}
	b.addRootCuts(cutgen.FixationCuts|cutgen.LiftingCuts|cutgen.LinkingCuts, b.work.Sub(clefPlusTicks))
	return nil
}
