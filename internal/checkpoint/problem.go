package checkpoint

// The presolved model, and its line of the file.

import (
	"encoding/json"
	"errors"
	"math/big"
	"slices"
	"sync"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/checkpoint/frontier"
	"uqp-presolve.example/uqp/model"
)

// Presolved is what a presolve hands to the tree and to the report.
type Presolved struct {
	// Model has no Rounding. Its variables have no names once it has been read.
	Model     *model.Model
	Map       *fixation.Map
	Fixations []model.Fixation
	// Loss is the most by which an optimum of Model misses the true one, in the user's units.
	Loss *big.Rat
	// Provisional says that presolve was stopped, and is worth another try.
	Provisional bool

	Derived   []int
	Recovered []fixation.Recovered
	Reason    string // why presolve found the model infeasible, or empty
}

// Problem is what all the checkpoints of a search have in common.
type Problem struct {
	Presolved
	Components [][]model.Var

	encode sync.Once
	line   []byte // as it was read, so that every release writes it back alike
}

func (p *Problem) withComponents(components []frontier.Component) *Problem {
	next := &Problem{Presolved: p.Presolved}
	for _, c := range components {
		next.Components = append(next.Components, c.Vars)
	}
	return next
}

type problemJSON struct {
	Unit        *big.Rat         `json:"unit"`
	Offset      *big.Rat         `json:"offset"`
	Objective   []int64          `json:"objective"`
	Rows        []rowJSON        `json:"rows,omitempty"`
	Fixations   []model.Fixation `json:"fixations,omitempty"`
	Components  [][]model.Var    `json:"components,omitempty"`
	Reduction   *fixation.Map    `json:"reduction"`
	Loss        *big.Rat         `json:"loss"`
	Provisional bool             `json:"provisional,omitempty"`
	Derived     []int            `json:"derived,omitempty"`
	Recovered   []recoveredJSON  `json:"recovered,omitempty"`
	Reason      string           `json:"reason,omitempty"`
}

type rowJSON struct {
	Name  string     `json:"name"`
	Terms []int64    `json:"terms"`
	Lower *int64     `json:"lower,omitempty"`
	Upper *int64     `json:"upper,omitempty"`
	Exact *exactJSON `json:"exact,omitempty"`
}

type exactJSON struct {
	Terms []exactTermJSON `json:"terms"`
	Lower *big.Rat        `json:"lower,omitempty"`
	Upper *big.Rat        `json:"upper,omitempty"`
}

type exactTermJSON struct {
	I    model.Var `json:"i"`
	J    model.Var `json:"j"`
	Coef *big.Rat  `json:"coefficient"`
}

type recoveredJSON struct {
	rowJSON
	Kind        string      `json:"kind"`
	Slack       []model.Var `json:"slack,omitempty"`
	Price       *big.Rat    `json:"price"`
	LeastPrice  *big.Rat    `json:"least_price"`
	Proved      bool        `json:"proved,omitempty"`
	Permutation bool        `json:"permutation,omitempty"`
}

// encoded returns the problem's line, which also tells one search from another.
func (p *Problem) encoded() []byte {
	p.encode.Do(func() {
		if p.line == nil {
			p.line, _ = json.Marshal(p.json()) // numbers and strings always encode
		}
	})
	return p.line
}

func (p *Problem) json() problemJSON {
	m := p.Model
	out := problemJSON{
		Unit: m.Scale.Unit, Offset: m.Scale.Offset, Objective: flatTerms(m.Objective), Fixations: p.Fixations, Components: p.Components,
		Reduction: p.Map, Loss: p.Loss, Provisional: p.Provisional, Derived: p.Derived, Reason: p.Reason,
	}
	for _, row := range m.Rows {
		out.Rows = append(out.Rows, encodeRow(row))
	}
	for _, r := range p.Recovered {
		out.Recovered = append(out.Recovered, recoveredJSON{encodeRow(r.Row), r.Kind, r.Slack, r.Price, r.LeastPrice, r.Proved, r.Permutation})
	}
	return out
}

func flatTerms(terms []model.Term) []int64 {
	flat := make([]int64, 0, 3*len(terms))
	for _, t := range terms {
		flat = append(flat, int64(t.I), int64(t.J), t.Coef)
	}
	return flat
}

func encodeRow(row model.Row) rowJSON {
	out := rowJSON{Name: row.Name, Terms: flatTerms(row.Terms)}
	if row.Lower != model.NoLower {
		out.Lower = &row.Lower
	}
	if row.Upper != model.NoUpper {
		out.Upper = &row.Upper
	}
	if e := row.Exact; e != nil {
		out.Exact = &exactJSON{Lower: e.Lower, Upper: e.Upper}
		for _, t := range e.Terms {
			out.Exact.Terms = append(out.Exact.Terms, exactTermJSON{t.I, t.J, t.Coef.Rat()})
		}
	}
	return out
}

var errProblem = errors.New("its presolved model does not add up")

func decodeProblem(line []byte) (*Problem, error) {
	var in problemJSON
	if err := decodeAll(line, &in); err != nil {
		return nil, err
	}
	if in.Reduction == nil || !decimals(in.Unit, in.Offset, in.Loss) || in.Loss.Sign() < 0 {
		return nil, errProblem
	}
	p := &Problem{Components: in.Components, line: line}
	p.Presolved = Presolved{Map: in.Reduction, Loss: in.Loss, Provisional: in.Provisional, Derived: in.Derived, Reason: in.Reason}
	var err error
	if p.Model, err = in.model(); err != nil {
		return nil, err
	}
	if p.Fixations, err = model.NormalizedFixations(in.Fixations, p.Model.Len()); err != nil {
		return nil, err
	}
	for _, r := range in.Recovered {
		row, ok := r.row(in.Reduction.Variables())
		if !ok || row.Exact != nil || !decimals(r.Price, r.LeastPrice) || !within(r.Slack, in.Reduction.Variables()) {
			return nil, errProblem
		}
		p.Recovered = append(p.Recovered, fixation.Recovered{
			Row: row, Kind: r.Kind, Slack: r.Slack, Price: r.Price, LeastPrice: r.LeastPrice, Proved: r.Proved, Permutation: r.Permutation,
		})
	}
	if !disjoint(p.Components, p.Model.Len()) {
		return nil, errProblem
	}
	return p, nil
}

func (in *problemJSON) model() (*model.Model, error) {
	m := &model.Model{Names: make([]string, len(in.Reduction.Kept())), Scale: model.Scale{Unit: in.Unit, Offset: in.Offset}}
	var ok bool
	if m.Objective, ok = unflatTerms(in.Objective, m.Len()); !ok {
		return nil, errProblem
	}
	for _, r := range in.Rows {
		row, ok := r.row(m.Len())
		if !ok {
			return nil, errProblem
		}
		m.Rows = append(m.Rows, row)
	}
	return m.Normalized()
}

func (r rowJSON) row(variables int) (row model.Row, ok bool) {
	row = model.Row{Name: r.Name, Lower: model.NoLower, Upper: model.NoUpper}
	row.Terms, ok = unflatTerms(r.Terms, variables)
	if r.Lower != nil {
		row.Lower = *r.Lower
	}
	if r.Upper != nil {
		row.Upper = *r.Upper
	}
	if r.Exact == nil {
		return row, ok
	}
	row.Exact = &model.ExactRow{Lower: r.Exact.Lower, Upper: r.Exact.Upper}
	for _, t := range r.Exact.Terms {
		if !decimals(t.Coef) {
			return row, false
		}
		coef, _ := model.DecimalFromRat(t.Coef)
		row.Exact.Terms = append(row.Exact.Terms, model.ExactTerm{I: t.I, J: t.J, Coef: coef})
	}
	return row, ok
}

func unflatTerms(flat []int64, variables int) (terms []model.Term, ok bool) {
	for t := range slices.Chunk(flat, 3) {
		if len(t) < 3 || min(t[0], t[1]) < 0 || max(t[0], t[1]) >= int64(variables) {
			return nil, false
		}
		terms = append(terms, model.Term{I: model.Var(t[0]), J: model.Var(t[1]), Coef: t[2]})
	}
	return terms, true
}

// decimals reports whether each value is there, and is a finite decimal.
func decimals(values ...*big.Rat) bool {
	return !slices.ContainsFunc(values, func(v *big.Rat) bool {
		if v == nil {
			return true
		}
		_, ends := v.FloatPrec()
		return !ends
	})
}

func within(vars []model.Var, variables int) bool {
	return !slices.ContainsFunc(vars, func(v model.Var) bool { return v < 0 || int(v) >= variables })
}

// disjoint reports whether the components are sorted lists of variables, none of them empty, that have none in common.
func disjoint(components [][]model.Var, variables int) bool {
	taken := make([]bool, variables)
	for _, vars := range components {
		if len(vars) == 0 || !slices.IsSorted(vars) || !within(vars, variables) {
			return false
		}
		for _, v := range vars {
			if taken[v] {
				return false
			}
			taken[v] = true
		}
	}
	return true
}
