package proof

// The runs of a search: reading their logs, and what they prove of the model as it was written.

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// Searched is what the logs of a search add to that of its presolve. Values are in the user's sense and units.
type Searched struct {
	Steps int64
	// Bound is nil if the model is infeasible. No feasible point is better.
	Bound *big.Rat
	// Best is the value of the best feasible point that the logs name, or nil.
	Best *big.Rat
	// CoversRewriting says that the model was rewritten, and that all this is proved of the problem as its file states it.
	CoversRewriting bool
}

// runs checks the logs of one search.
type runs struct {
	*search
	original   *model.Model
	reduced    []*model.Model // any of them may be searched
	loss       *big.Rat       // the optimum of the original may beat theirs by so much
	leeway     *big.Rat       // and a point that is best in the model that is searched may miss its value by so much
	first      *searchRecord  // the header that all runs share
	searched   *model.Model
	isFeasible bool // as far as the presolve and the rows without variables tell
	hasSaved   bool // the present run has saved a checkpoint
	steps      int64
	best       *big.Rat
	point      []bool // of that value
	reports    []report
	progress   func(steps int64)
}

type report struct {
	*searchEnd
	at place
}

// checkSearch checks what follows the presolve in a log, and adds what that proves to the outcome.
func (c *checker) checkSearch(ctx context.Context, original *model.Model, log *Reader, outcome *Outcome) error {
	if original.Carried != nil {
		return log.errorf("no search is of a model with carried columns")
	}
	r := &runs{original: original, reduced: c.left, loss: new(big.Rat), isFeasible: !c.infeasible, progress: log.Progress}
	if c.original.Rounding != nil {
		r.loss = c.original.Rounding.Loss
	}
	r.search, r.leeway = newSearch(ctx), r.loss
	var err error
	for _, source := range append([]*lines{log.lines}, log.later...) {
		if err == nil {
			err = r.readAll(source)
		}
	}
	if err := cmp.Or(r.workers.wait(), err); err != nil {
		return err
	}
	if err := r.conclude(outcome); err != nil {
		return err
	}
	outcome.Searched.CoversRewriting = followsStatement(ctx, original, r.point)
	return ctx.Err()
}

func (r *runs) readAll(source *lines) error {
	var count int
	for r.workers.ctx.Err() == nil {
		text, err := source.scan()
		record := new(searchRecord)
		if err == nil {
			if damage := json.Unmarshal(text, record); damage != nil {
				damage = source.errorf("the line is damaged or cut short: %w", damage)
				if _, err = source.scan(); !r.isKilled(err) {
					return damage
				}
			}
		}
		switch {
		case r.isKilled(err):
			r.leave()
			return nil
		case err == io.EOF && (r.nodes != nil || count == 0):
			return source.errorf("the log is cut short: the closing record of its search is missing")
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		}
		count++
		if err := r.take(record, place{source.name, source.line}); err != nil {
			return source.errorf("%w", err)
		}
	}
	return nil
}

// isKilled reports whether the error is the end of the file, in a run that has saved a checkpoint.
func (r *runs) isKilled(err error) bool {
	return r.nodes != nil && r.hasSaved && (err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF))
}

func (r *runs) take(record *searchRecord, at place) error {
	switch {
	case r.nodes == nil:
		return r.open(record)
	case record.End != nil:
		defer r.leave()
		return cmp.Or(r.allEnded(), r.note(report{record.End, at}))
	case record.Saved != nil:
		r.hasSaved = true
		return r.note(report{record.Saved, at})
	}
	if r.steps++; r.progress != nil {
		r.progress(r.steps)
	}
	return r.step(record, at)
}

func (r *runs) open(header *searchRecord) error {
	switch {
	case header.Format != searchFormat:
		return errors.New("this is not the proof of a resumed search; only the first proof may have a presolve")
	case header.Version != logVersion:
		return fmt.Errorf("the search has format version %d, and this program reads version %d", header.Version, logVersion)
	case r.first != nil && (header.Model != r.first.Model || header.Origin != r.first.Origin || fmt.Sprint(header.Mirrored) != fmt.Sprint(r.first.Mirrored)):
		return errors.New("the proof is of another search than the first")
	}
	r.begin()
	r.hasSaved = false
	if r.first != nil || !r.isFeasible {
		return nil
	}
	r.first = header
	for _, m := range r.reduced {
		rounded, loss, leeway := *m, r.loss, r.leeway
		rounded.Rounding = nil
		if origin, isPoint := parsePoint(header.Origin, m); isPoint && m.Rounding != nil {
			loss, leeway = new(big.Rat), roundDown(&rounded, m.Rounding, origin)
		}
		if rounded.Fingerprint() == header.Model {
			r.searched, r.loss, r.leeway = &rounded, loss, leeway
		}
	}
	if r.searched == nil {
		return errors.New("the search is not of the model that the presolve leaves")
	}
	fixed, err := fixMirrored(r.searched, header.Mirrored)
	if err == nil {
		r.components, r.isFeasible = separate(fixed)
	}
	return err
}

// note keeps what a run has reported, and its point if that is the best.
func (r *runs) note(end report) error {
	r.reports = append(r.reports, report{&searchEnd{Bound: end.Bound, Infeasible: end.Infeasible}, end.at})
	if end.Point == nil {
		return nil
	}
	x, isPoint := parsePoint(*end.Point, r.original)
	if !isPoint || r.original.Violated(x) != nil {
		return errors.New("its point is no feasible point of the model")
	}
	if value := r.minimized(r.original.Value(x)); r.best == nil || value.Cmp(r.best) < 0 {
		r.best, r.point = value, x
	}
	return nil
}

func parsePoint(digits string, m *model.Model) (x []bool, isPoint bool) {
	for _, digit := range []byte(digits) {
		x = append(x, digit == '1')
	}
	return x, len(x) == m.Len() && strings.Trim(digits, "01") == ""
}

// minimized turns the sign of a value, which may be nil, where the user maximizes.
func (r *runs) minimized(value *big.Rat) *big.Rat {
	if value != nil && r.original.Scale.Maximize() {
		return new(big.Rat).Neg(value)
	}
	return value
}

// lowerBound returns what is proved of the minimized objective as written, or nil if there is no feasible point.
func (r *runs) lowerBound() *big.Rat {
	bound := r.bound()
	if !r.isFeasible || bound == infinite {
		return nil
	}
	bound = max(bound, termwise(r.searched.Len(), r.searched.Objective))
	proved := new(big.Rat).Sub(r.minimized(r.searched.Scale.Value(bound)), r.loss)
	for _, m := range append([]*model.Model{r.original}, r.reduced...) {
		plain := r.minimized(m.Scale.Value(termwise(m.Len(), m.Objective)))
		if m.Rounding != nil {
			plain.Sub(plain, m.Rounding.Loss)
		}
		if plain.Cmp(proved) > 0 && (m == r.original || m.Rounding != nil) { // a reduced model with a Rounding has the optimum of the original
			proved = plain
		}
	}
	return proved
}

// conclude also holds each run to what it has reported. A rounded objective gets its loss on
// both sides: in the bound, and in the value of the point that is best when rounded.
func (r *runs) conclude(outcome *Outcome) error {
	bound := r.lowerBound()
	outcome.Searched = &Searched{Steps: r.steps, Bound: r.minimized(bound), Best: r.minimized(r.best)}
	outcome.Optimum, outcome.Loss, outcome.Infeasible = nil, new(big.Rat), bound == nil
	if bound == nil {
		return nil
	}
	reach := new(big.Rat).Add(bound, r.loss)
	for _, end := range r.reports {
		reported, isNumber := parseFraction(end.Bound)
		if end.Infeasible || !isNumber || r.minimized(reported).Cmp(reach) > 0 {
			return fmt.Errorf("%s:%d: the run reports more than is proved, which is the bound %s; is the proof of an earlier run or of a part missing?",
				end.at.name, end.at.line, model.Spell(r.minimized(bound)))
		}
	}
	if r.best != nil && r.best.Cmp(reach.Add(reach, r.leeway)) <= 0 {
		outcome.Optimum = r.minimized(r.best)
		outcome.Loss.Sub(r.best, bound)
	}
	return nil
}

// parseFraction refuses an exponent, which could ask for any amount of memory.
func parseFraction(text string) (*big.Rat, bool) {
	if strings.Trim(text, "-/0123456789") != "" {
		return nil, false
	}
	return new(big.Rat).SetString(text)
}
