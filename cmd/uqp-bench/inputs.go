package main

// The inputs of the peers. Those for models without rows state the internal
// objective, whose values are whole numbers without a common divisor. The
// solvers rely on that when they prune.

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/model"
)

// The limits with which the solvers are distributed.
const (
	biqBinVertices     = 512
	biqCrunchVariables = 1024
	largestCut         = 1e9 // both take it for infinity
	largestCost        = 1 << 52
)

// reaches reports whether the sum of the coefficients of either sign reaches a limit.
func reaches(m *model.Model, limit int64) bool {
	least, most := shape.Range(m.Objective)
	return max(-least, most) >= limit
}

func linearForm(ctx context.Context, m *model.Model) ([]byte, error) {
	r, err := uqp.Presolve(ctx, m, uqp.Options{Effort: uqp.EffortNone})
	if err != nil {
		return nil, err
	}
	export, err := r.Export(ctx, uqp.ExportOptions{Form: "milp"})
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = export.Write(&out, "lp")
	return out.Bytes(), err
}

// forBiqBin writes a graph whose cuts weigh minus the objective.
func forBiqBin(m *model.Model) ([]byte, error) {
	var out bytes.Buffer
	written, err := format.Write(&out, &model.Model{Names: m.Names, Objective: m.Objective, Scale: model.IdentityScale()}, "maxcut")
	if err == nil && (len(written.Names)+len(written.Helpers) > biqBinVertices || reaches(m, largestCut)) {
		err = errUnsuited
	}
	return out.Bytes(), err
}

// forBiqCrunch writes the upper triangle of a symmetric matrix to maximize. Like
// the solver's own converter, it fixes the last vertex of a Max-Cut model to 0.
func forBiqCrunch(m *model.Model) ([]byte, error) {
	n := m.Len()
	if !slices.ContainsFunc(spin.FromTerms(n, m.Objective).Edges, func(e spin.Edge) bool { return e.U == spin.Reference }) {
		n--
	}
	if n > biqCrunchVariables || reaches(m, largestCut) {
		return nil, errUnsuited
	}
	out := fmt.Appendf(nil, "1 = max problem\n0 = number of constraints\n1 = number of blocks\n%d\n", n+1)
	for _, t := range m.Objective {
		entry := model.Int(-t.Coef)
		if t.I != t.J {
			entry = entry.Half()
		}
		if int(t.J) < n {
			out = fmt.Appendf(out, "0 1 %d %d %s\n", t.I+1, t.J+1, entry)
		}
	}
	return out, nil
}

// forToulbar2 writes the terms to minimize.
func forToulbar2(m *model.Model) ([]byte, error) {
	if reaches(m, largestCost) {
		return nil, errUnsuited
	}
	out := fmt.Appendf(nil, "%d %d\n", m.Len(), len(m.Objective))
	for _, t := range m.Objective {
		out = fmt.Appendf(out, "%d %d %d\n", t.I+1, t.J+1, t.Coef)
	}
	return out, nil
}
