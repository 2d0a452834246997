package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// adopt takes over the incumbents and the claims of a pass. Fixations and
// premises are logged first, while the model is still the one that they were
// derived in. The reductions follow in their order.
func (s *presolver) adopt(parts []*part, claims [][]*claim) {
	reductions := make([][]proof.Step, len(parts))
	for at, p := range parts {
		reductions[at] = s.prepare(p, claims[at])
	}
	for at, p := range parts {
		s.adopting = p
		for _, step := range reductions[at] {
			if !s.infeasible && s.catchUp(&step) {
				s.apply(step)
			}
		}
	}
	s.adopting = nil
}

// prepare keeps the fixations among the claims, and returns the reductions.
func (s *presolver) prepare(p *part, claims []*claim) (reductions []proof.Step) {
	for at, value := range p.point {
		s.point[p.vars[at]] = value
	}
	if len(claims) == 0 && len(p.derived) == 0 {
		return nil
	}
	a := adoption{s: s, p: p, image: make([]model.Lit, len(p.vars))}
	for at, v := range p.vars {
		a.image[at] = v.Lit(true)
	}
	for _, f := range p.derived {
		s.derived.add(s.current.Name, renumber(f, a.image))
	}
	p.derived = nil
	for _, c := range claims {
		if len(c.Zero) > 0 || len(c.Then) > 0 {
			a.keep(c)
		} else {
			reductions = append(reductions, a.step(c))
		}
	}
	return reductions
}

// catchUp restates a tie that follows from fixations. Such ties are proved
// independently, so earlier ones may have moved it, or left nothing to do.
func (s *presolver) catchUp(step *proof.Step) bool {
	if step.By != proof.ByResolution || len(step.Ties) == 0 {
		return true
	}
	from, to := s.resolve(step.Ties[0].Var.Lit(true)), s.resolve(step.Ties[0].To)
	if from.Var() == to.Var() {
		return false
	}
	step.Ties = s.tieBetween(from, to)
	return true
}

type adoption struct {
	s     *presolver
	p     *part
	image []model.Lit
}

// impliedKept is how many of the implications of one claim enter the pool.
const impliedKept = 8

// keep puts the fixations of a claim into the pool, and logs it if any is new.
func (a *adoption) keep(c *claim) {
	var fixations []model.Fixation
	if len(c.Zero) > 0 {
		fixations = append(fixations, c.Zero)
	}
	for _, l := range c.Then[:min(len(c.Then), impliedKept)] {
		fixations = append(fixations, append(slices.Clone(c.Given), l.Not()))
	}
	for _, f := range fixations {
		if global := renumber(f, a.image); a.s.pool.admits(global) {
			l := lemma{global, a.log(c), a.s.current.Name}
			a.s.addLemma(l)
			l.fixation = f
			a.p.lemmas = append(a.p.lemmas, l)
		}
	}
}

// log writes a claim after its premises, unless that has been done.
func (a *adoption) log(c *claim) int {
	if !c.logged && a.s.Log != nil {
		c.Number, c.logged = a.s.log(a.step(c)), true
	}
	return c.Number
}

// step logs the premises of a claim, and returns it in the presolver's numbering.
func (a *adoption) step(c *claim) proof.Step {
	step := c.Step
	for _, premise := range c.premises {
		if number := a.log(premise); !slices.Contains(step.Premises, number) {
			step.Premises = append(step.Premises, number)
		}
	}
	step.Ties = slices.Clone(step.Ties)
	for k, t := range step.Ties {
		if step.Ties[k].Var = a.p.vars[t.Var]; t.To >= 0 {
			step.Ties[k].To = a.image[t.To.Var()].If(t.To.Positive())
		}
	}
	step.Zero, step.Vanish = renumber(step.Zero, a.image), renumber(step.Vanish, a.image)
	for _, list := range []*[]model.Lit{&step.Then, &step.Given, &step.Flip, &step.Window, &step.Incumbent, &step.Tree} {
		*list = renumber(*list, a.image)
	}
	if step.Row > 0 {
		step.Row = a.p.rows[step.Row-1] + 1
	}
	return step
}
