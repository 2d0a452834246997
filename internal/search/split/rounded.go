package split

// The exact optimum of an objective that stays rounded.
//
// If a huge weight can be lowered, the model with the lower one has the same optima.
// Otherwise the objective is rounded down from the best point known. That is a relaxation,
// and it proves the point exactly if it has no better one. One that is truly better becomes
// the next origin. One that is within the loss is a near-tie: the model is then cut in
// two, and each half is presolved and rounded afresh. Every cut leaves fewer variables, so
// the halves come to fit.

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/portfolio"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/internal/transform/rounding"
	"uqp-presolve.example/uqp/model"
)

// The most work for the first origin, and that for each term.
const (
	originTicks     = 20 * budget.Millisecond
	originTermTicks = 1000
)

func byCompression(p *frontier.Subproblem, _ *Tools) (*frontier.Split, error) {
	m, back := rounding.Compress(p.Model)
	if m == nil {
		return nil, nil
	}
	step := frontier.Step{Kind: frontier.Compressed, Compression: back, Presolve: p.Model.Rounding != nil}
	return union(frontier.NewSubproblem(&frontier.Problem{Model: m, Fixations: p.Fixations, Step: step})), nil
}

func byRounding(p *frontier.Subproblem, tools *Tools) (*frontier.Split, error) {
	m := p.Model
	if m.Rounding == nil {
		return nil, nil
	}
	if tools.Proves { // the checker knows no compression, and no second presolve
		p.Improve(p.Origin)
		return roundDown(p, p.Origin, false), nil
	} else if split, err := byCompression(p, tools); split != nil {
		return split, err
	}
	return roundDown(p, FindOrigin(p, tools.Presolve.Seed, tools.Work), true), nil
}

// FindOrigin improves the point of p, and returns the one from which to round its objective down.
func FindOrigin(p *frontier.Subproblem, seed uint64, work *budget.Budget) []bool {
	m := p.Model
	p.Improve(portfolio.Walk(m, p.Point, seed, work.Sub(min(originTicks, originTermTicks*int64(m.Len()+len(m.Objective))))))
	return originOf(p)
}

func originOf(p *frontier.Subproblem) []bool {
	if p.Point == nil {
		return make([]bool, p.Model.Len())
	}
	return p.Point
}

func roundDown(p *frontier.Subproblem, origin []bool, presolve bool) *frontier.Split {
	split := union(child(rounding.Below(p.Model, origin), frontier.Step{Kind: frontier.RoundedDown, Origin: origin, Presolve: presolve}))
	split.Point = p.Point
	return split
}

func refineRounding(weak, parent *frontier.Subproblem, _ *Tools) *frontier.Split {
	m := parent.Model
	gain := frontier.ValueAt(m, weak.Origin).Minus(parent.Value)
	if m.Violated(weak.Origin) != nil || gain.Rat.Cmp(m.Rounding.Loss) > 0 {
		return roundDown(parent, originOf(parent), true)
	}
	halves, split := rounding.Halve(m, weak.Origin, weak.Point), union()
	if halves.Independent {
		split.Cover = frontier.Sum
	}
	for _, half := range halves.Each {
		step := frontier.Step{Kind: frontier.Half, Vars: half.Vars, Presolve: true}
		if half.Fixed != model.True {
			step.Fixed = []model.Lit{half.Fixed}
		}
		split.Children = append(split.Children, child(half.Model, step))
	}
	return split
}
