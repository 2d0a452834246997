package bound

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/model"
)

// elimination is the certificate by which the checker runs a dynamic program.
type elimination struct {
	Price int64        `json:"price,omitempty"`
	Gates []provedGate `json:"gates,omitempty"`
	Order []model.Var  `json:"order,omitempty"`
	Cases int          `json:"cases,omitempty"`
}

type provedGate struct {
	Output  model.Var   `json:"output"`
	Inputs  []model.Var `json:"inputs"`
	Numbers []int       `json:"numbers"`
}

// Polynomial returns that of the model, or nil. With a proof it is nil too if the checker cannot make it.
func (p *Problem) Polynomial() *gate.Reduced {
	if r := p.Structure().Polynomial(); r != nil && !(p.Proves && r.HasCarries()) {
		return r
	}
	return nil
}

// ByElimination explains the optimum of a model by an order of its variables.
func ByElimination(order []model.Var) Why { return elimination{Order: order}.reason }

// ByPolynomial explains the least value of a model's polynomial by an order of its variables, of which
// the last are cases that are tried in turn. Without an order it explains the least of its Range.
func ByPolynomial(r *gate.Reduced, order []model.Var, cases int) Why {
	return func() Reason {
		e := elimination{Price: r.Price, Cases: cases}
		for _, g := range r.Gates {
			numbers := arrays.Map(g.Values, func(isOne bool) int { return map[bool]int{false: 0, true: 2}[isOne] })
			e.Gates = append(e.Gates, provedGate{g.Output, g.Inputs, numbers})
		}
		if order != nil {
			e.Order = slices.Concat(arrays.Map(r.Gates, func(g gate.Gate) model.Var { return g.Output }), arrays.At(r.Vars, order))
		}
		return e.reason()
	}
}

// Refuted is the result where the least value of a polynomial is that of a broken row. The checker cannot tell that from a point.
func (p *Problem) Refuted() Result {
	if p.Proves {
		return Result{Err: errors.New("the prices of a polynomial do not prove that the rows cannot hold")}
	}
	return Result{Bound: Infinite}
}

func (e elimination) reason() Reason {
	return Reason{Evidence: &Evidence{By: "elimination", Certificate: e, IsGlobal: true}}
}
