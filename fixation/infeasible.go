package fixation

import (
	"cmp"
	"fmt"
	"strings"

	"uqp-presolve.example/uqp/proof"
)

// rowsNamed is how many rows a reason lists.
const rowsNamed = 8

// infeasibility words the reason behind a step that proves the model infeasible.
// It names the rows that are connected to the failure; the log has the proof.
func (s *presolver) infeasibility(step *proof.Step) string {
	name := func(i int) string { return cmp.Or(s.original.Rows[i].Name, fmt.Sprint("number ", i+1)) }
	if i := s.hopelessRow(step); i >= 0 && len(s.undo) == 0 {
		return "row " + name(i) + " cannot hold"
	} else if i >= 0 {
		return "row " + name(i) + " cannot hold once the fixings and equalities are substituted"
	}
	rows := s.liveRows()
	if s.adopting != nil {
		rows = s.adopting.rows
	}
	var names []string
	for _, i := range rows[:min(len(rows), rowsNamed)] {
		names = append(names, name(i))
	}
	if len(rows) > rowsNamed {
		names = append(names, fmt.Sprint("and ", len(rows)-rowsNamed, " more"))
	}
	return fmt.Sprintf("the rule %s shows that no point satisfies the rows %s", cmp.Or(step.Rule, s.current.Name), strings.Join(names, ", "))
}

// hopelessRow returns a row that fails on its own, or -1. A claim names its row
// only when a log is written, so the rows of its part are searched instead.
func (s *presolver) hopelessRow(step *proof.Step) int {
	if s.adopting == nil {
		return step.Row - 1
	}
	for _, i := range s.adopting.rows {
		if ends := span(s.rows[i].Terms, nil); ends[0] > s.rows[i].Upper || ends[1] < s.rows[i].Lower {
			return i
		}
	}
	return -1
}
