// Package continuous solves the continuous relaxation of a program: the same
// objective, rows and bounds, with no column held to 0 or 1.
package continuous

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/model"
)

// ErrInfeasible says that the relaxation has no point, and so the program has none.
var ErrInfeasible = errors.New("the continuous relaxation is infeasible")

// Solve returns the optimal value of the relaxation, in the user's sense and
// units. A linear program goes to the simplex method, and a convex one to an
// interior-point method. One that is not convex is an error.
func Solve(ctx context.Context, p *model.Program) (float64, error) {
	return relax(p, budget.New(ctx, budget.Unlimited))
}

func relax(p *model.Program, work *budget.Budget) (float64, error) {
	ctx, solve := work.Context(), linear
	quadratic := func(r model.ProgramRow) bool { return len(r.Quadratic) > 0 }
	if len(p.Objective.Quadratic) > 0 || slices.ContainsFunc(p.Rows, quadratic) {
		solve = convex
	}
	value, err := solve(p, work)
	if err == errPrecision && ctx.Err() != nil {
		err = fmt.Errorf("the continuous relaxation was not finished: %w", ctx.Err())
	}
	if err != nil {
		return 0, err
	}
	user := new(big.Rat).SetFloat64(value + p.Constant)
	value, _ = user.Add(user.Mul(user, p.Scale.Unit), p.Scale.Offset).Float64()
	return value, nil
}

// errPrecision is also what a method returns when its work runs out.
var errPrecision = errors.New("the continuous relaxation is too badly scaled to solve in float64")

func linear(p *model.Program, work *budget.Budget) (float64, error) {
	lp := program.LP(p)
	switch lp.Solve(work, simplex.NoCutoff) {
	case simplex.Optimal:
		return lp.Objective(), nil
	case simplex.Infeasible:
		return 0, ErrInfeasible
	case simplex.Unbounded:
		return 0, errors.New("the continuous relaxation is unbounded")
	}
	return 0, errPrecision
}
