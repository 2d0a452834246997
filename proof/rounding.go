package proof

// Objectives that were rounded.
//
// The steps speak of the rounded objective, which differs from the one as written
// by an error whose range is the loss. A step holds as written if it does not read
// the objective, or if its move gains more than the loss. For as long as all steps
// do, the ties may be put into the objective as written, and that rounded afresh.
// After any other step, an optimum of what is left may miss the true one by the loss.
//
// A rounding step may also end a run of steps on penalties, in place of their
// restatement. The optima at the least prices keep the rows that were proved, so a
// point that pays the loss and one more on top of a least price is no optimum as
// written. Each higher price is lowered to that, which keeps the optima and their value.

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"

	"uqp-presolve.example/uqp/model"
)

// roundedState is how far the steps hold for an objective that was rounded.
type roundedState struct {
	margin int64 // the loss in units, while a step is checked against it; otherwise 0
	lossy  int   // the first step that holds for the rounded objective only, or 0
	tied   bool  // the objective has changed since it was last rounded
}

// lossInUnits returns the loss of the present rounding, rounded up.
func (c *checker) lossInUnits() int64 {
	units := new(big.Rat).Quo(c.original.Rounding.Loss, c.original.Scale.Unit)
	units.Neg(units.Abs(units))
	negated := new(big.Int).Div(units.Num(), units.Denom())
	if negated.CmpAbs(big.NewInt(model.Headroom)) > 0 {
		return model.Headroom
	}
	return -negated.Int64()
}

// runCheck runs the check of a step, and notes whether it holds as written.
func (c *checker) runCheck(s *Step, by check) error {
	if c.original.Rounding == nil || c.rounded.lossy > 0 {
		return by.run(c, s)
	}
	c.rounded.tied = c.rounded.tied || len(s.Ties) > 0
	switch s.By {
	case ByFlip, ByAutarky: // these two change nothing themselves, so they may run twice
		c.rounded.margin = c.lossInUnits()
		err := by.run(c, s)
		c.rounded.margin = 0
		if err == nil {
			return nil
		}
	case ByResolution, ByRounding, ByIdentity, ByRepair, ByMatching, ByGap:
		return by.run(c, s) // the last four conclude nothing until their run ends
	case ByRow:
		if len(s.Vanish) == 0 {
			return by.run(c, s)
		}
	}
	c.rounded.lossy = s.Number
	return by.run(c, s)
}

// rounding rounds afresh the objective as written, with the ties put in.
func (c *checker) rounding(s *Step) error {
	m := *c.original
	if m.Rounding == nil {
		return errors.New("the objective is exact already")
	} else if c.rounded.lossy > 0 {
		return fmt.Errorf("step %d holds for the rounded objective only", c.rounded.lossy)
	}
	var sum model.Sum
	offset, _ := model.DecimalFromRat(m.Scale.Offset)
	sum.Add(model.One, model.One, offset)
	for _, t := range m.Rounding.Terms {
		sum.AddLits(c.alias.find(t.I.Lit(true)), c.alias.find(t.J.Lit(true)), t.Coef)
	}
	if c.recovering() {
		if err := c.lowerPrices(s, &sum); err != nil {
			return err
		}
	}
	m.SetObjective(&sum, m.Scale.Maximize())
	if unit, _ := model.DecimalFromRat(m.Scale.Unit); s.Unit != unit.String() {
		return fmt.Errorf("its unit should be %s", unit)
	}
	c.original, c.recovery, c.rounded = &m, nil, roundedState{}
	c.setObjective(m.Objective)
	return nil
}

// lowerPrices takes out of the sum what the proved rows cost beyond their least prices and the loss.
func (c *checker) lowerPrices(s *Step, sum *model.Sum) error {
	r, err := c.arguing(s)
	if err != nil {
		return err
	}
	unit, _ := model.DecimalFromRat(c.original.Scale.Unit)
	margin := c.lossInUnits() + 1
	for at, row := range r.rows {
		if row.Least != row.Prices && !r.isProved(row) {
			return fmt.Errorf("row %d is not proved, so its prices cannot be lowered", r.first+at)
		}
		var change [2]int64
		for k := range change {
			change[k] = min(0, row.Least[k]+margin-row.Prices[k])
		}
		c.expandPenalty(row.Penalty, change, func(a, b model.Lit, coef int64) { sum.AddLits(a, b, unit.Mul(model.Int(coef))) })
	}
	return nil
}

// keepExact gives the reduced model the objective as written. c.image numbers its variables.
func (c *checker) keepExact(reduced *model.Model) error {
	switch {
	case c.original.Rounding == nil:
		return errors.New("the closing record speaks of a rounded objective, but it is exact")
	case c.rounded.lossy > 0:
		return fmt.Errorf("the closing record claims no loss, but step %d holds for the rounded objective only", c.rounded.lossy)
	case c.rounded.tied:
		return errors.New("the closing record claims no loss, but the last ties were not followed by a rounding")
	}
	reduced.Rounding = &model.Rounding{Loss: c.original.Rounding.Loss}
	for _, t := range c.original.Rounding.Terms {
		reduced.Rounding.Terms = append(reduced.Rounding.Terms, model.ExactTerm{I: c.image[t.I].Var(), J: c.image[t.J].Var(), Coef: t.Coef})
	}
	return nil
}

// roundDown gives m an objective that is nowhere worse than the exact one, and equals it at the origin: with each
// variable complemented that is 1 there, every coefficient is rounded down. It returns the most by which they differ.
func roundDown(m *model.Model, exact *model.Rounding, origin []bool) *big.Rat {
	away, coefs := make([]model.Lit, m.Len()), map[[2]model.Var]*big.Rat{}
	for v, value := range origin {
		away[v] = model.Var(v).Lit(!value)
	}
	add := func(i, j model.Var, coef *big.Rat, sign int64) {
		key := [2]model.Var{i, j}
		coefs[key] = new(big.Rat).Add(cmp.Or(coefs[key], new(big.Rat)), new(big.Rat).Mul(coef, big.NewRat(sign, 1)))
	}
	atOrigin := new(big.Rat).Set(m.Scale.Offset)
	for _, t := range exact.Terms {
		units, a, b := new(big.Rat).Quo(t.Coef.Rat(), m.Scale.Unit), away[t.I], away[t.J]
		add(t.I, t.J, units, a.Sign()*b.Sign())
		if origin[t.I] {
			add(t.J, t.J, units, b.Sign())
		}
		if origin[t.J] {
			add(t.I, t.I, units, a.Sign())
		}
		if origin[t.I] && origin[t.J] {
			atOrigin.Add(atOrigin, t.Coef.Rat())
		}
	}
	var terms []model.Term
	rest := new(big.Rat)
	for pair, coef := range coefs {
		floor := new(big.Int).Div(coef.Num(), coef.Denom())
		terms = append(terms, model.Term{I: pair[0], J: pair[1], Coef: floor.Int64()})
		rest.Add(rest, coef.Sub(coef, new(big.Rat).SetInt(floor)))
	}
	terms, constant := model.Substitute(model.Normalize(terms), away)
	m.Objective, m.Scale = terms, model.Scale{Unit: m.Scale.Unit, Offset: atOrigin}.Shift(constant)
	return rest.Abs(rest.Mul(rest, m.Scale.Unit))
}
