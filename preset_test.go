package uqp_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
)

func TestPaperAgainstEnumeration(t *testing.T) {
	for seed := range 120 {
		m := testkit.Unconstrained(testkit.Rand(seed), 11)
		if seed%2 == 0 {
			m = testkit.Constrained(testkit.Rand(seed), 10)
		}
		_, optima := testkit.Optima(m)
		listed := 0
		o := uqp.Options{Preset: uqp.PresetPaper, KeepAll: true, Derive: func(rule string, f uqp.Fixation) {
			listed++
			require.Contains(t, []string{"hansen", "pair", "cover", "equality"}, rule)
			for _, x := range optima {
				require.True(t, f.Holds(x), "seed %d: %v", seed, f)
			}
		}}
		result, err := uqp.Solve(t.Context(), m, uqp.SolveOptions{Options: o})
		require.NoError(t, err)
		for _, n := range result.Reduction.Derived {
			listed -= n
		}
		require.Zero(t, listed)
		if len(optima) == 0 {
			require.Equal(t, uqp.Infeasible, result.Status, "seed %d", seed)
			require.Nil(t, result.Root)
			continue
		}
		require.Zero(t, result.Best.Objective.Cmp(m.Value(optima[0])), "seed %d", seed)
		require.LessOrEqual(t, result.Root.Bound.Cmp(result.Best.Objective)*m.Scale.Unit.Sign(), 0, "seed %d", seed)
		for family := range result.Root.Cuts {
			require.Contains(t, []string{"fixation", "lifting", "linking"}, family)
		}
	}
}

func TestPaperProvesItsFirstModels(t *testing.T) {
	for name, optimum := range map[string]string{"gka3a": "-6037", "gka5a": "-5737", "gka2b": "-121"} {
		m, _, err := format.ReadFile(testkit.Shared(t, "instances/qubo/"+name+".sparse"), format.Options{})
		require.NoError(t, err)
		result, err := uqp.Solve(t.Context(), m, uqp.SolveOptions{Options: uqp.Options{Preset: uqp.PresetPaper}})
		require.NoError(t, err)
		require.Equal(t, optimum, result.Bound.RatString())
	}
}

// The tree and the export have the same columns, and the same bound but for where their rounds end.
func TestMethodAndFormAreOneRelaxation(t *testing.T) {
	m := generate.QUBO(testkit.Rand(3), 24, 0.9)
	o := uqp.Options{Effort: uqp.EffortNone, Threads: 1}
	for method, tolerance := range map[bnb.Method]float64{bnb.CLEF: 0, bnb.CLEFPlus: 0.01} {
		result, err := uqp.Solve(t.Context(), m, uqp.SolveOptions{Options: o, Method: method, Branch: bnb.Delta})
		require.NoError(t, err)
		require.Greater(t, result.Nodes, int64(1))
		export, err := result.Reduction.Export(t.Context(), uqp.ExportOptions{Form: string(method)})
		require.NoError(t, err)
		require.Len(t, export.Program.Columns, result.Root.Columns)
		written, err := export.Relax(t.Context())
		require.NoError(t, err)
		root, _ := result.Root.Bound.Float64()
		require.InDelta(t, written, root, 1+tolerance*math.Abs(root), method)
	}
}

// With no rule but the first, the preset is the tree of clef++ with the Δ rule, node for node.
func TestPaperBranchesByDelta(t *testing.T) {
	m := generate.QUBO(testkit.Rand(3), 24, 0.9)
	nodes := func(preset uqp.Preset, method bnb.Method, branch bnb.Branch) int64 {
		o := uqp.Options{Preset: preset, Only: []string{"hansen"}, Threads: 1}
		if preset != "" {
			o.Only, o.Disable = nil, []string{"pair", "cover", "equality"}
		}
		result, err := uqp.Solve(t.Context(), m, uqp.SolveOptions{Options: o, Method: method, Branch: branch})
		require.NoError(t, err)
		return result.Nodes
	}
	paper := nodes(uqp.PresetPaper, "", "")
	require.Equal(t, paper, nodes("", bnb.CLEFPlus, bnb.Delta))
	require.NotEqual(t, paper, nodes("", bnb.CLEFPlus, bnb.Fractional))
}
