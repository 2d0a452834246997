package checkpoint

// The second line of the file: the first presolve.

import (
	"encoding/json"
	"math/big"
	"sync"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/internal/search/split"
	"uqp-presolve.example/uqp/model"
)

// Presolve is what all the checkpoints of a search have in common: the reduced model, and what a report says of it.
type Presolve struct {
	*frontier.Problem      // its variables have no names once it has been read
	Provisional       bool // it was stopped, and is worth another try
	Derived           []int
	Recovered         []fixation.Recovered
	Gates             fixation.Gates
	Reason            string // why it found the model infeasible, or empty

	components [][]model.Var // of version 1
	encode     sync.Once
	line       []byte // as it was read, so that every release writes it back alike
}

type presolveJSON struct {
	modelJSON
	Components  [][]model.Var   `json:"components,omitempty"`
	Reduction   *fixation.Map   `json:"reduction"`
	Loss        *big.Rat        `json:"loss"`
	Provisional bool            `json:"provisional,omitempty"`
	Derived     []int           `json:"derived,omitempty"`
	Recovered   []recoveredJSON `json:"recovered,omitempty"`
	Reason      string          `json:"reason,omitempty"`
	Gates       gatesJSON       `json:"gates,omitzero"`
	Origin      []bool          `json:"origin,omitempty"`
}

type gatesJSON struct {
	Found     int `json:"found"`
	Minimized int `json:"minimized"`
	Variables int `json:"variables"`
	Degree    int `json:"degree"`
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

// encoded returns the line, which also tells one search from another.
func (p *Presolve) encoded() []byte {
	p.encode.Do(func() {
		if p.line == nil {
			p.line, _ = json.Marshal(p.json()) // numbers and strings always encode
		}
	})
	return p.line
}

func (p *Presolve) json() presolveJSON {
	out := presolveJSON{encodeModel(p.Problem), p.components, p.Map, p.Loss, p.Provisional, p.Derived, nil, p.Reason, gatesJSON(p.Gates), p.Origin}
	if out.Loss == nil {
		out.Loss = new(big.Rat)
	}
	for _, r := range p.Recovered {
		out.Recovered = append(out.Recovered, recoveredJSON{encodeRow(r.Row), r.Kind, r.Slack, r.Price, r.LeastPrice, r.Proved, r.Permutation})
	}
	return out
}

func decodePresolve(line []byte) (*Presolve, error) {
	var in presolveJSON
	if err := decodeAll(line, &in); err != nil {
		return nil, err
	}
	if in.Reduction == nil || !decimals(in.Loss) || in.Loss.Sign() < 0 {
		return nil, errModel
	}
	problem, err := in.problem(len(in.Reduction.Kept()))
	if err != nil {
		return nil, err
	}
	p := &Presolve{Problem: problem, Provisional: in.Provisional, Derived: in.Derived, Gates: fixation.Gates(in.Gates), Reason: in.Reason, components: in.Components, line: line}
	for _, r := range in.Recovered {
		row, ok := r.row(in.Reduction.Variables())
		if !ok || row.Exact != nil || !decimals(r.Price, r.LeastPrice) || !within(r.Slack, in.Reduction.Variables()) {
			return nil, errModel
		}
		p.Recovered = append(p.Recovered, fixation.Recovered{
			Row: row, Kind: r.Kind, Slack: r.Slack, Price: r.Price, LeastPrice: r.LeastPrice, Proved: r.Proved, Permutation: r.Permutation,
		})
	}
	p.Step = split.PresolveStep(p.Model, &fixation.Result{Map: in.Reduction, Loss: in.Loss, Recovered: p.Recovered})
	if p.Origin = in.Origin; p.Origin != nil && (len(p.Origin) != p.Model.Len() || p.Model.Rounding == nil) {
		return nil, errModel
	}
	return p, nil
}
