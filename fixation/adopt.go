package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// adopt takes over what the parts of a pass found, and returns the work that this
// took. Fixations and premises are logged first, while the model is still the one
// that they were derived in. The reductions follow in their order.
func (s *presolver) adopt(tasks []task) (ticks int64) {
	reductions := make([][]proof.Step, len(tasks))
	for at, t := range tasks {
		s.adoptNotes(t.part)
		reductions[at] = s.adoptFixations(t.part, t.claims)
	}
	c := &change{}
	for at, t := range tasks {
		c.partRows = t.part.rows
		for _, step := range reductions[at] {
			c.Step = step
			needed := s.restateTie(&c.Step)
			if needed && !s.model.infeasible {
				ticks += s.apply(c)
			}
		}
	}
	return ticks
}

// adoptNotes does the writing that a part had to leave to the end of the pass.
func (s *presolver) adoptNotes(p *part) {
	for at, value := range p.point {
		s.view.incumbent.point[p.vars[at]] = value
	}
	for _, notes := range p.noteSizeIn {
		notes.enter(p)
	}
	p.noteSizeIn = nil
}

// adoptFixations keeps the fixations among the claims, and returns the reductions.
func (s *presolver) adoptFixations(p *part, claims []*claim) (reductions []proof.Step) {
	if len(claims) == 0 && len(p.derived) == 0 {
		return nil
	}
	a := adoption{s: s, p: p, image: make([]model.Lit, len(p.vars))}
	for at, v := range p.vars {
		a.image[at] = v.Lit(true)
	}
	for _, f := range p.derived {
		s.ledger.derived.add(s.ledger.current.Rule, renumber(f, a.image))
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

// restateTie brings a tie that follows from fixations up to date, and reports
// whether the step is still needed. Such ties are proved independently, so earlier
// ones may have moved it, or left nothing to do.
func (s *presolver) restateTie(step *proof.Step) bool {
	if step.By != proof.ByResolution || len(step.Ties) == 0 {
		return true
	}
	from, to := s.model.resolve(step.Ties[0].Var.Lit(true)), s.model.resolve(step.Ties[0].To)
	if from.Var() == to.Var() {
		return false
	}
	step.Ties = s.model.tieBetween(from, to)
	return true
}

// adoption takes the claims of one part into the model's numbering and into the log.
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
			l := lemma{global, a.log(c), a.s.ledger.current.Rule}
			a.s.addLemma(l)
			l.fixation = f
			a.p.lemmas = append(a.p.lemmas, l)
		}
	}
}

// log writes a claim after its premises, unless that has been done.
func (a *adoption) log(c *claim) int {
	if !c.logged && a.s.view.logging {
		step := a.step(c)
		c.Number = a.s.ledger.log(&step)
		c.logged = true
	}
	return c.Number
}

// step logs the premises of a claim, and returns it in the model's numbering.
func (a *adoption) step(c *claim) proof.Step {
	step := c.Step
	for _, premise := range c.premises {
		number := a.log(premise)
		if !slices.Contains(step.Premises, number) {
			step.Premises = append(step.Premises, number)
		}
	}
	step.Ties = slices.Clone(step.Ties)
	for k, t := range step.Ties {
		step.Ties[k].Var = a.p.vars[t.Var]
		if t.To >= 0 {
			step.Ties[k].To = a.image[t.To.Var()].If(t.To.Positive())
		}
	}
	step.Zero = renumber(step.Zero, a.image)
	step.Vanish = renumber(step.Vanish, a.image)
	for _, list := range []*[]model.Lit{&step.Then, &step.Given, &step.Flip, &step.Window, &step.Incumbent, &step.Tree} {
		*list = renumber(*list, a.image)
	}
	step.Symmetries = nil
	for _, cycles := range c.Symmetries {
		var renumbered [][]model.Lit
		for _, cycle := range cycles {
			renumbered = append(renumbered, renumber(cycle, a.image))
		}
		step.Symmetries = append(step.Symmetries, renumbered)
	}
	if step.Row > 0 {
		step.Row = a.p.rows[step.Row-1] + 1
	}
	return step
}
