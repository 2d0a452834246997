package fixation

import "uqp-presolve.example/uqp/internal/budget"

// A long row waits for the next pass once many variables are fixed. The proof of
// each of its own fixings would list them all, until they are substituted.
const (
	longRow     = 1000
	manyFixings = 32
)

// propagateRows fixes each variable whose other value leaves a row out of reach:
//
//	the least value of the row, with x_i at that value, is above its upper side,
//
// or the same for the lower side, where products are bounded one by one. It runs
// to a fixed point, and a row that is out of reach as it stands proves the model
// infeasible. It keeps every feasible point.
func propagateRows(p *part, work *budget.Budget) []*claim {
	if len(p.rows) == 0 {
		return nil
	}
	c := emptyCore(p, work)
	for _, long := range [2]bool{false, true} {
		for i := range c.model.Rows {
			if len(c.model.Rows[i].Terms) > longRow == long && (!long || len(c.Trail()) <= manyFixings) {
				c.addRow(i)
			}
		}
	}
	return c.conclusions()
}
