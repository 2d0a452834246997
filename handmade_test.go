package uqp_test

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/cutgen"
	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/linearize"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// entryPoints take a model, and return what they make of it in words.
func entryPoints(t *testing.T) map[string]func(*model.Model) (string, error) {
	ctx := t.Context()
	return map[string]func(*model.Model) (string, error){
		"Solve": func(m *model.Model) (string, error) {
			r, err := uqp.Solve(ctx, m, uqp.SolveOptions{Options: uqp.Options{Threads: 1}})
			if err != nil {
				return "", err
			}
			return fmt.Sprint(r.Status, r.Bound), nil
		},
		"Presolve and Verify": func(m *model.Model) (string, error) {
			var log bytes.Buffer
			if _, err := uqp.Presolve(ctx, m, uqp.Options{Log: &log}); err != nil {
				return "", err
			}
			proved, err := check(t, m, log.Bytes(), nil)
			return fmt.Sprint(proved), err
		},
		"bnb": func(m *model.Model) (string, error) {
			r, err := bnb.Solve(ctx, m, bnb.Options{Threads: 1})
			return fmt.Sprint(r.Status, r.Value), err
		},
		"fixation": func(m *model.Model) (string, error) {
			var log bytes.Buffer
			_, err := fixation.Run(ctx, m, fixation.Options{Effort: fixation.Fast, Log: proof.NewWriter(&log, proof.NewHeader(m, nil, false))})
			return log.String(), err
		},
		"linearize": func(m *model.Model) (string, error) {
			p, err := linearize.Build(ctx, "clef", m, linearize.Options{})
			return fmt.Sprint(p), err
		},
		"cutgen": func(m *model.Model) (string, error) {
			s, err := cutgen.New(ctx, m, cutgen.Space{}, cutgen.Options{})
			if err != nil {
				return "", err
			}
			return fmt.Sprint(s.Work()), nil
		},
	}
}

func TestScrambledTermsChangeNothing(t *testing.T) {
	for seed := range 40 {
		rng := testkit.Rand(seed)
		scramble := func(terms []model.Term) (out []model.Term) {
			for _, term := range terms {
				part := rng.Int64N(5) - 2
				out = append(out, model.Term{I: term.J, J: term.I, Coef: part}, model.Term{I: term.I, J: term.J, Coef: term.Coef - part})
			}
			rng.Shuffle(len(out), func(a, b int) { out[a], out[b] = out[b], out[a] })
			return out
		}
		m := testkit.Constrained(rng, 7)
		byHand := *m
		byHand.Objective, byHand.Rows = scramble(m.Objective), slices.Clone(m.Rows)
		for i := range byHand.Rows {
			byHand.Rows[i].Terms = scramble(m.Rows[i].Terms)
		}
		before := fmt.Sprint(byHand)
		for name, run := range entryPoints(t) {
			want, err := run(m)
			require.NoError(t, err)
			got, err := run(&byHand)
			require.NoError(t, err)
			require.Equal(t, want, got, "%s, seed %d", name, seed)
			require.Equal(t, before, fmt.Sprint(byHand), name)
		}
	}
}

func byHand(terms ...[3]int64) *model.Model {
	m := &model.Model{Names: testkit.Names(4), Scale: model.IdentityScale()}
	for _, term := range terms {
		m.Objective = append(m.Objective, model.Term{I: model.Var(term[0]), J: model.Var(term[1]), Coef: term[2]})
	}
	return m
}

func TestModelsByHandGetTheirOptimum(t *testing.T) {
	m := byHand([][3]int64{{3, 2, 5}, {2, 0, -5}, {1, 0, 6}, {2, 0, 7}, {2, 0, -5}, {3, 1, -8}, {1, 3, 9}}...)
	m.Rows = []model.Row{{Terms: m.Objective[:2], Lower: math.MinInt64 + 1, Upper: math.MaxInt64 - 1}}
	m.Names = make([]string, 4) // only a log needs them
	r, err := uqp.Solve(t.Context(), m, uqp.SolveOptions{})
	require.NoError(t, err)
	require.Equal(t, "-3", r.Best.Objective.RatString())

	m.Scale = model.Scale{}
	x0 := model.Var(0).Lit(true)
	tree, err := bnb.Solve(t.Context(), m, bnb.Options{Gap: 0.01, Fixations: []model.Fixation{{x0, x0.Not()}, {model.False, x0}, {model.True, x0.Not(), x0.Not()}}})
	require.NoError(t, err)
	require.Equal(t, int64(-3), tree.Value)
}

func TestBrokenModelsAreRefused(t *testing.T) {
	with := func(change func(*model.Model)) *model.Model {
		m := byHand([3]int64{0, 1, 1})
		change(m)
		return m
	}
	for _, c := range []struct {
		want string
		m    *model.Model
	}{
		{"is nil", nil},
		{"variables -1 and 2", byHand([3]int64{-1, 2, 1})},
		{"variables 4 and 0", byHand([3]int64{4, 0, 1})},
		{"Headroom", byHand([3]int64{0, 1, math.MinInt64})},
		{"Headroom", byHand([3]int64{0, 1, math.MaxInt64}, [3]int64{0, 1, math.MaxInt64}, [3]int64{1, 1, 2})},
		{"Headroom", byHand([3]int64{0, 1, 4 * model.Headroom})},
		{"unit 0", with(func(m *model.Model) { m.Scale.Unit = new(big.Rat) })},
		{"Rounding", with(func(m *model.Model) { m.Rounding = &model.Rounding{} })},
		{`row 1 ("r") has a term`, with(func(m *model.Model) { m.Rows = []model.Row{{Name: "r", Terms: []model.Term{{I: 9, J: 9}}}} })},
		{"no finite decimal", with(func(m *model.Model) { m.Rows = []model.Row{{Exact: &model.ExactRow{Upper: big.NewRat(1, 3)}}} })},
	} {
		for name, run := range entryPoints(t) {
			_, err := run(c.m)
			require.ErrorContains(t, err, c.want, name)
		}
	}
	m := with(func(m *model.Model) { m.Names[1] = m.Names[0] })
	_, err := uqp.Presolve(t.Context(), m, uqp.Options{Log: new(bytes.Buffer)})
	require.ErrorContains(t, err, "distinct names")
	_, err = fixation.Run(t.Context(), m, fixation.Options{Start: []bool{true}})
	require.ErrorContains(t, err, "starting point")
	_, err = linearize.Build(t.Context(), "milp", m, linearize.Options{Fixations: []model.Fixation{{8}}})
	require.ErrorContains(t, err, "a fixation names")
	_, err = uqp.Postsolve(m, &uqp.Map{}, strings.NewReader("0"), "bits")
	require.ErrorContains(t, err, "ReadMap")
	_, err = uqp.Solve(t.Context(), m, uqp.SolveOptions{Gap: math.NaN()})
	require.ErrorContains(t, err, "gap")
}
