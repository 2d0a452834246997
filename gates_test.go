package uqp_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

func TestCircuitsGetTheExactAnswerAtAnyPrice(t *testing.T) {
	gates := 0
	for seed := range 150 {
		m := testkit.Circuit(testkit.Rand(seed), 8+seed%9)
		_, optima := testkit.Optima(m)
		result, err := uqp.Solve(context.Background(), m, uqp.SolveOptions{Options: uqp.Options{Threads: 1 + seed%2}})
		require.NoError(t, err, seed)
		gates += result.Reduction.Gates.Found
		if len(optima) == 0 {
			require.Equal(t, uqp.Infeasible, result.Status, seed)
			continue
		}
		require.Equal(t, uqp.Optimal, result.Status, seed)
		require.Zero(t, m.Value(optima[0]).Cmp(result.Best.Objective), seed)
	}
	require.Greater(t, gates, 300)
}

// requireWrittenOptimum solves a file as it was written, maps the answer back, and checks the map against the log.
func requireWrittenOptimum(t *testing.T, m *model.Model, o uqp.Options, form, formatName string) (file string, kept int) {
	ctx := context.Background()
	var log, text, saved, answer bytes.Buffer
	o.Log = &log
	r, err := uqp.Presolve(ctx, m, o)
	require.NoError(t, err)
	_, optima := testkit.Optima(m)
	if len(optima) == 0 {
		return "", r.Model.Len()
	}
	e, err := r.Export(ctx, uqp.ExportOptions{Form: form})
	require.NoError(t, err)
	back, err := e.Write(&text, formatName)
	require.NoError(t, err)
	if back.Start() != nil {
		require.NoError(t, format.WriteStart(io.Discard, back.Layout, back.Start(), format.StartSCIP))
	}
	require.NoError(t, back.Write(&saved))
	back, err = uqp.ReadMap(&saved, "map")
	require.NoError(t, err)

	file = text.String()
	written, _, err := format.Read(&text, "file", format.Options{Format: formatName})
	require.NoError(t, err)
	solved, err := uqp.Solve(ctx, written, uqp.SolveOptions{Options: uqp.Options{Threads: 1}})
	require.NoError(t, err)
	require.Zero(t, m.Value(optima[0]).Cmp(solved.Best.Objective), file)
	if len(back.Layout.Names) == 0 {
		return file, 0
	}
	for _, a := range written.Assignments(solved.Best.Point) {
		fmt.Fprintln(&answer, a.Name, model.Spell(a.Value))
	}
	s, err := uqp.Postsolve(m, back, &answer, "answer")
	require.NoError(t, err)
	require.Zero(t, solved.Best.Objective.Cmp(s.Objective))

	reader, err := proof.NewReader(&log, "log")
	require.NoError(t, err)
	_, err = uqp.Verify(ctx, m, reader, back)
	require.NoError(t, err)
	return file, len(back.Layout.Names)
}

func TestCircuitsAreWrittenWithoutTheirOutputs(t *testing.T) {
	spared := 0
	for seed := range 132 {
		rng := testkit.Rand(seed)
		m := []*model.Model{testkit.Circuit(rng, 8+seed%7), testkit.SquaredProducts(rng), testkit.LongParities(rng, false)}[max(0, seed%11-8)]
		o := []uqp.Options{{Only: []string{"gate"}}, {Only: []string{"gate", "repair", "gap"}}, {Effort: uqp.EffortFast, KeepAll: true}}[seed%3]
		choice := [][2]string{{"polynomial", "opb"}, {"constrained", "pip"}, {"integer", "opb"}, {"classical", "lp"}}[seed%4]
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			_, kept := requireWrittenOptimum(t, m, o, choice[0], choice[1])
			_, all := requireWrittenOptimum(t, m, o, "quadratic", "lp")
			spared += all - kept
		})
	}
	require.Greater(t, spared, 50)
}

func readOPB(t *testing.T, opb string) *model.Model {
	m, _, err := format.Read(strings.NewReader(opb), "m.opb", format.Options{})
	require.NoError(t, err)
	return m
}

func TestAPolynomialIsWrittenAsItWasRead(t *testing.T) {
	const objective = "min: +1 x1 +1 x2 -1 x3 +1 x4 +1 x5 +1 x6 +1 x7 +1 x8 +1 x9 -9 x1 x2 x3 x4 x5 x6 x7 x8 x9 +2 x1 x2 x5 ;\n"
	for _, rows := range []string{"", "+3 x1 x2 x3 +1 x4 >= 1 ;\n"} {
		file, kept := requireWrittenOptimum(t, readOPB(t, objective+rows), uqp.Options{Effort: uqp.EffortNone}, "polynomial", "opb")
		require.Equal(t, 9, kept)
		require.Contains(t, file, "-9 x1 x2 x3 x4 x5 x6 x7 x8 x9")
		require.Contains(t, file, fmt.Sprintf("#constraint= %d ", strings.Count(rows, ";")))
	}
	file, _ := requireWrittenOptimum(t, readOPB(t, objective), uqp.Options{Effort: uqp.EffortNone}, "classical", "lp")
	require.NotContains(t, file, "product@")
}

func TestAnExportExpandsTheSolutionOfItsFile(t *testing.T) {
	m := readOPB(t, "min: +1 x1 +1 x2 +1 x3 -4 x1 x2 x3 ;\n")
	r, err := uqp.Presolve(t.Context(), m, uqp.Options{Effort: uqp.EffortNone})
	require.NoError(t, err)
	for _, choice := range [][2]string{{"classical", "lp"}, {"milp", "mps"}, {"constrained", "opb"}} {
		e, err := r.Export(t.Context(), uqp.ExportOptions{Form: choice[0]})
		require.NoError(t, err)
		back, err := e.Write(io.Discard, choice[1])
		require.NoError(t, err)
		point, err := format.ReadSolution(strings.NewReader(strings.Join(back.Layout.Names, " 1\n")+" 1\n"), "answer", back.Layout)
		require.NoError(t, err, choice)
		s, err := e.Expand(point)
		require.NoError(t, err, choice)
		require.Equal(t, "-1", model.Spell(s.Objective), choice)
	}
}

func TestAMapWithAWrongGateIsRefused(t *testing.T) {
	ctx := context.Background()
	for _, rows := range []string{"", "+1 x1 +1 x3 >= 1 ;\n"} {
		m := readOPB(t, "min: +1 x1 +1 x2 +1 x3 -4 x1 x2 x3 ;\n"+rows)
		var log, saved bytes.Buffer
		r, err := uqp.Presolve(ctx, m, uqp.Options{Effort: uqp.EffortNone, Log: &log})
		require.NoError(t, err)
		e, err := r.Export(ctx, uqp.ExportOptions{Form: "polynomial"})
		require.NoError(t, err)
		back, err := e.Write(io.Discard, "opb")
		require.NoError(t, err)
		require.NoError(t, back.Write(&saved))
		var file struct{ Reduction json.RawMessage }
		require.NoError(t, json.Unmarshal(saved.Bytes(), &file))
		for _, values := range []string{"[false,false,false,true]", "[false,false,true,true]", "[false,false,false,false]", "[false,true]"} {
			reader, err := proof.NewReader(bytes.NewReader(log.Bytes()), "log")
			require.NoError(t, err)
			_, err = proof.Check(ctx, m, reader, bytes.Replace(file.Reduction, []byte("[false,false,false,true]"), []byte(values), 1))
			require.Equal(t, values != "[false,false,false,true]", errors.Is(err, proof.ErrMap), values)
		}
	}
}

func TestAMapOfVersion3WithGates(t *testing.T) {
	const folder = "testdata/version3/gates/"
	m, _, err := format.ReadFile(folder+"model.opb", format.Options{})
	require.NoError(t, err)
	back, err := uqp.ReadMap(bytes.NewReader(readFile(t, folder+"reduced.opb.map")), "map")
	require.NoError(t, err)
	s, err := uqp.Postsolve(m, back, strings.NewReader("s OPTIMUM FOUND\nv x1 x2 x3 -x4\n"), "answer")
	require.NoError(t, err)
	require.Equal(t, "-2", s.Objective.RatString())
}
