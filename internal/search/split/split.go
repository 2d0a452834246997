// Package split holds the splitters, which cover a subproblem by others. Each file says why its covers are complete.
package split

import (
	"cmp"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/model"
)

// Tools are what a splitter may use.
type Tools struct {
	Work     *budget.Budget
	Presolve fixation.Options // for the subproblems that are to be presolved
	Proves   bool             // only the splitters that the checker knows may be used
}

// splitter returns nil where it does not apply. It may change p, which is a copy.
type splitter func(p *frontier.Subproblem, tools *Tools) (*frontier.Split, error)

// tableRow is a splitter, and whether the checker knows its covers.
type tableRow struct {
	try    splitter
	proves bool
}

func table() []tableRow {
	return []tableRow{
		{try: byReopening}, {try: byPresolve}, {try: byRounding, proves: true}, {try: byRivals}, {try: bySoftRows},
		{try: byComponents, proves: true}, {try: byCompression},
	}
}

// Begin returns the cover of the first splitter that applies to p, or nil if p is to be searched as it is.
func Begin(p frontier.Subproblem, tools *Tools) (*frontier.Split, error) {
	for _, row := range table() {
		if tools.Proves && !row.proves {
			continue
		}
		if split, err := row.try(&p, tools); split != nil || err != nil {
			return split, err
		}
	}
	return nil, nil
}

// Refine returns a finer cover of the points of the parent that a relaxation was too weak for.
func Refine(weak, parent frontier.Subproblem, tools *Tools) *frontier.Split {
	switch weak.Kind {
	case frontier.RoundedDown:
		return refineRounding(&weak, &parent, tools)
	case frontier.Boxed:
		return refineBox(&weak, &parent, tools)
	case frontier.Repriced:
		return refinePrices(&weak, &parent, tools)
	case frontier.Elastic:
		return asItStands(&parent)
	}
	return union(whole(&parent, frontier.Step{Presolve: true})) // without the loss that the first presolve took
}

// byReopening covers a region whose own cover was given up for a gap.
func byReopening(p *frontier.Subproblem, _ *Tools) (*frontier.Split, error) {
	if p.Kind != frontier.Region {
		return nil, nil
	}
	return union(whole(p, frontier.Step{Presolve: true})), nil
}

func union(children ...*frontier.Subproblem) *frontier.Split {
	return &frontier.Split{Cover: frontier.Union, Children: children}
}

func child(m *model.Model, step frontier.Step) *frontier.Subproblem {
	return frontier.NewSubproblem(&frontier.Problem{Model: m, Step: step})
}

// whole returns a child that has all the points of p, and by default the kind Whole.
func whole(p *frontier.Subproblem, step frontier.Step) *frontier.Subproblem {
	step.Kind = cmp.Or(step.Kind, frontier.Whole)
	return frontier.NewSubproblem(&frontier.Problem{Model: p.Model, Fixations: p.Fixations, Step: step})
}
