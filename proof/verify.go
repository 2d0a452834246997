package proof

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// conclusion is a set of the kinds of conclusion that a step can draw.
type conclusion uint16

const (
	ties conclusion = 1 << iota
	zero
	then
	eliminate
	vanish
	redundant
	infeasible
	penalty
	holds
	restate
	reround
	rewritten
	cutsOff
	minimizes
)

func conclusionOf(s *Step) (kinds conclusion) {
	for k, present := range [...]bool{
		len(s.Ties) > 0, len(s.Zero) > 0 || s.Improving && len(s.Ties) == 0, len(s.Then) > 0, len(s.Eliminate) > 0, len(s.Vanish) > 0, s.Redundant, s.Infeasible,
		s.Penalty != nil, len(s.Holds) > 0, s.Restate != 0, s.Unit != "", s.Becomes != nil, s.Cutoff, len(s.Minimize) > 0,
	} {
		if present {
			kinds |= 1 << k
		}
	}
	return kinds
}

// check proves the conclusion of a step. Ties and fixations are then applied by
// the caller; a check applies any other change to the model itself.
type check struct {
	run    func(*checker, *Step) error
	proves conclusion
}

func checks() map[Argument]check {
	return map[Argument]check{
		ByFlip:       {(*checker).flip, ties | zero},
		ByRow:        {(*checker).row, zero | vanish | redundant | infeasible},
		ByResolution: {(*checker).resolution, ties | zero | infeasible},
		ByWindow:     {(*checker).window, ties},
		ByTwins:      {(*checker).twins, ties},
		ByField:      {(*checker).field, ties},
		ByTable:      {(*checker).table, eliminate},
		ByClique:     {(*checker).clique, eliminate},
		ByAutarky:    {(*checker).autarky, ties | then},
		ByCycle:      {(*checker).cycle, ties},
		BySDP:        {(*checker).semidefinite, ties},
		ByTree:       {(*checker).tree, ties | infeasible},

		ByIdentity:    {(*checker).identity, penalty},
		ByRepair:      {(*checker).repair, holds},
		ByMatching:    {(*checker).matching, holds},
		ByGap:         {(*checker).gap, holds},
		ByRestatement: {(*checker).restatement, restate},
		BySlack:       {(*checker).slack, eliminate},

		ByRounding: {(*checker).rounding, reround},

		ByExchange:    {(*checker).exchange, ties},
		ByCombination: {(*checker).combination, ties | redundant | rewritten},
		ByTightening:  {(*checker).tightening, rewritten},
		ByConflicts:   {(*checker).conflicts, ties | rewritten},
		ByTransfer:    {(*checker).transfer, eliminate},
		BySymmetry:    {(*checker).symmetry, ties},

		ByGate: {(*checker).gate, minimizes},

		ByIncumbent: {(*checker).incumbent, cutsOff},
		ByObjective: {(*checker).objective, zero},

		BySearch: {(*checker).wholeSearch, ties | infeasible},
	}
}

// Outcome is what a log proves about the model as it was written.
type Outcome struct {
	Footer
	// Loss is the most by which an optimum of the reduced model misses the true one,
	// in the user's units. It is 0 unless steps were taken on a rounded objective.
	// Otherwise it is of that objective that the steps keep one optimum or all.
	Loss *big.Rat
	// Optimum is the optimal value, to within Loss. It is nil unless the model is
	// feasible, and no variable is left or carried.
	Optimum *big.Rat
	// Searched is set where the log goes on with a search. Infeasible, Loss and Optimum are then of the whole.
	Searched *Searched
}

// Verify checks every step of a log against the model that it was made for, and
// that the steps leave the model which the footer names. An error names the
// first step that fails. Where the objective was rounded, [Check] tells the loss.
func Verify(ctx context.Context, m *model.Model, log *Reader) (Footer, error) {
	outcome, err := Check(ctx, m, log, nil)
	return outcome.Footer, err
}

// Check is [Verify], with all that the log proves. Given the key "reduction" of a
// map, it also checks that the log leads to that, or else returns an [ErrMap].
func Check(ctx context.Context, m *model.Model, log *Reader, reduction json.RawMessage) (Outcome, error) {
	m, err := m.NormalizedMixed()
	if err != nil {
		return Outcome{}, err
	} else if log == nil || log.lines == nil {
		return Outcome{}, errors.New("the log was not opened by NewReader")
	}
	m = m.Matching(log.Header.Fingerprint)
	if want := NewHeader(m, nil, false); log.Header.Fingerprint != want.Fingerprint || log.Header.Unit != want.Unit ||
		log.Header.Spin != want.Spin || !slices.Equal(log.Header.Variables, want.Variables) || len(log.Header.Rows) != len(want.Rows) {
		return Outcome{}, log.errorf("the log was made for another model, so step 1 does not apply")
	}
	c := newChecker(ctx, m)
	c.records, err = readMapRecords(reduction)
	if err == nil {
		err = c.steps(log)
	}
	if err != nil {
		return Outcome{}, err
	}
	c.expectOutputs()
	withRows := c.alive()
	outcome, err := c.close(log.Footer)
	if ctx.Err() != nil {
		return Outcome{}, ctx.Err()
	} else if err != nil {
		return Outcome{}, log.errorf("%w", err)
	}
	if err := c.records.close(m.Len(), withRows, c.alive()); err != nil {
		return Outcome{}, err
	}
	if !log.held && log.later != nil {
		return Outcome{}, log.errorf("the log has no search that another proof could go on from")
	} else if log.held {
		if err := c.checkSearch(ctx, m, log, &outcome); err != nil {
			return Outcome{}, err
		}
	}
	return outcome, nil
}

func (c *checker) steps(log *Reader) error {
	table := checks()
	for {
		step, err := log.Next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if log.Header.KeepAll && !step.KeepsAll {
			err = errors.New("it keeps one optimum, in a log that promises all")
		} else {
			err = c.step(step, table[step.By])
		}
		if c.ctx.Err() != nil {
			return c.ctx.Err()
		} else if err != nil {
			return log.errorf("step %d (%.40s) does not hold: %w", step.Number, step.Rule, err)
		}
	}
}

// close checks that the steps leave what the footer says.
func (c *checker) close(f Footer) (Outcome, error) {
	outcome := Outcome{Footer: f, Loss: new(big.Rat)}
	switch {
	case c.recovering():
		return outcome, errors.New("the log ends before its penalties are restated")
	case f.Infeasible != c.infeasible:
		return outcome, errors.New("the closing record and the steps disagree on whether the model is feasible")
	case f.Infeasible:
		return outcome, nil
	}
	constrained := ""
	if c.givesPenaltiesBack() {
		c.left = append(c.left, c.reduced())
		constrained = c.left[0].Fingerprint()
		c.givePenaltiesBack(f.Narrowed)
	}
	reduced := c.reduced()
	c.left = append(c.left, reduced)
	if f.Exact {
		if err := c.keepExact(reduced); err != nil {
			return outcome, err
		}
	}
	if c.original.Rounding != nil && (!f.Exact || c.minimized != nil) { // the gates of a map are best for the rounded objective only
		outcome.Loss.Set(c.original.Rounding.Loss)
	}
	if f.Remaining != reduced.Len() || f.Reduced != reduced.Fingerprint() || f.Constrained != constrained {
		return outcome, errors.New("the steps do not leave the reduced model that the closing record names")
	}
	if reduced.Len() == 0 && c.original.Carried == nil && reduced.Violated(nil) == nil {
		outcome.Optimum = reduced.Value(nil)
	}
	return outcome, nil
}

func (c *checker) step(s *Step, by check) error {
	kind := conclusionOf(s)
	switch {
	case by.run == nil:
		return fmt.Errorf("there is no argument %.40q", s.By)
	case kind == 0 || kind&(kind-1) != 0:
		return errors.New("a step needs exactly one conclusion")
	case kind&by.proves == 0:
		return fmt.Errorf("the argument %q proves no conclusion of this kind", s.By)
	case kind&(zero|then) != 0 && !s.KeepsAll:
		return errors.New("a fixation must keep all optima")
	case s.Improving && s.By != ByResolution && s.By != ByObjective:
		return fmt.Errorf("the argument %q does not depend on an incumbent", s.By)
	case c.recovering() && kind&(penalty|holds|restate|reround) == 0:
		return errors.New("it comes between the penalties and their restatement")
	case kind == vanish && c.givesPenaltiesBack():
		return errors.New("a product must stay where the rows become penalties again")
	case (kind == rewritten || s.By == ByTransfer || kind == redundant && s.By != ByRow) && c.givesPenaltiesBack():
		return errors.New("a row must stay as it is where it becomes a penalty again")
	}
	c.changed = c.changed || c.recovery != nil && !c.recovering() && s.By != BySlack
	if kind&(minimizes|zero) == 0 {
		c.minimized = nil
	}
	if err := c.present(s); err != nil {
		return err
	}
	if err := c.checkLocks(s, kind); err != nil {
		return err
	}
	if err := c.runCheck(s, by); err != nil {
		return err
	}
	for _, t := range s.Ties {
		if err := c.tie(t); err != nil {
			return err
		}
	}
	for _, l := range s.Eliminate {
		c.cutoffs.lose(l.Var())
	}
	if kind == rewritten {
		c.rewrite(s.Row-1, s.Becomes)
	}
	if kind == zero {
		c.lemmas[s.Number] = []model.Fixation{s.Zero}
	}
	for _, l := range slices.Sorted(slices.Values(s.Then)) {
		c.lemmas[s.Number] = append(c.lemmas[s.Number], append(slices.Clone(s.Given), l.Not()))
	}
	c.infeasible = c.infeasible || s.Infeasible
	return nil
}

// present checks that a step speaks only of variables that are still in the
// model, and of none twice in a list.
func (c *checker) present(s *Step) error {
	var tied []model.Lit
	for _, t := range s.Ties {
		if tied = append(tied, t.Var.Lit(true)); t.To.Var() == t.Var {
			return fmt.Errorf("%s is tied to itself", c.name(t.Var))
		} else if t.To >= 0 && c.gone[t.To.Var()] {
			return fmt.Errorf("%s has left the model", c.name(t.To.Var()))
		}
	}
	lists := [][]model.Lit{tied, s.Zero, s.Vanish, s.Flip, s.Incumbent, slices.Concat(s.Given, s.Then), slices.Concat(s.Eliminate, s.Minimize, s.Window)}
	if s.Penalty != nil {
		lists = append(lists, s.Penalty.Literals)
	}
	if s.Becomes != nil {
		lists = append(lists, s.Becomes.Literals)
	}
	for _, e := range s.Exchanges {
		lists = append(lists, e.If, e.Move)
	}
	for _, cycles := range s.Symmetries {
		lists = append(lists, slices.Concat(cycles...))
	}
	for _, list := range lists {
		c.epoch++
		for _, l := range list {
			if c.gone[l.Var()] {
				return fmt.Errorf("%s has left the model", c.name(l.Var()))
			} else if c.stamp[l.Var()] == c.epoch {
				return fmt.Errorf("%s is listed twice", c.name(l.Var()))
			}
			c.stamp[l.Var()] = c.epoch
		}
	}
	return nil
}

// checkGain checks the least gain of an argument, which must be positive for the
// step to keep all optima.
func checkGain(s *Step, gain int64) error {
	if gain < 0 {
		return errors.New("its inequality is false")
	} else if gain == 0 && s.KeepsAll {
		return errors.New("its inequality is not strict, so it may lose an optimum")
	}
	return nil
}

// checkNumbers checks that a step gives the numbers which the checker computed.
func checkNumbers(s *Step, want ...int64) error {
	if !slices.Equal(s.Numbers, want) {
		return fmt.Errorf("its numbers should be %.200s", fmt.Sprint(want))
	}
	return nil
}

// onlyTie returns the tie of a step that may have no more than one.
func onlyTie(s *Step) (model.Tie, error) {
	if len(s.Ties) != 1 {
		return model.Tie{}, errors.New("this argument proves a single tie")
	}
	return s.Ties[0], nil
}

// onlyFixing is onlyTie for an argument that ties to a constant.
func onlyFixing(s *Step) (model.Tie, error) {
	if len(s.Ties) == 1 && s.Ties[0].To >= 0 {
		return model.Tie{}, fmt.Errorf("a %s proves no equality", s.By)
	}
	return onlyTie(s)
}
