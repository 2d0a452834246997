package fixation

import "uqp-presolve.example/uqp/internal/budget"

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
	return newCore(p, work).conclusions()
}
