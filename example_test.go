package uqp_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"strings"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

func ExamplePresolve() {
	m, _, err := format.ReadFile("testdata/model.txt", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := uqp.Presolve(context.Background(), m, uqp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Model.Len(), r.Best.Objective.RatString(), r.Best.Point)
	// Output: optimal 0 -109 [true false true false true true true]
}

// A model can be built in code. This one maximizes 3a + 2b + 2c - 4ab with at
// most two of the three.
func ExampleSolve() {
	m := &model.Model{Names: []string{"a", "b", "c"}}
	var objective, chosen model.Sum
	for v, profit := range []int64{3, 2, 2} {
		objective.Add(model.Var(v), model.One, model.Int(profit))
		chosen.Add(model.Var(v), model.One, model.Int(1))
	}
	objective.Add(0, 1, model.Int(-4))
	m.SetObjective(&objective, true)
	two := model.Int(2)
	m.AddRow("at_most_two", &chosen, nil, &two)

	result, err := uqp.Solve(context.Background(), m, uqp.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Best.Objective.RatString(), result.Best.Point)
	// Output: optimal 5 [true false true]
}

// Another solver finishes the job. Here its answer is a string of bits.
func ExamplePostsolve() {
	ctx := context.Background()
	m, _, err := format.ReadFile("testdata/model.txt", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := uqp.Presolve(ctx, m, uqp.Options{Only: []string{"hansen", "pair"}})
	if err != nil {
		log.Fatal(err)
	}
	export, err := r.Export(ctx, uqp.ExportOptions{Form: "milp"})
	if err != nil {
		log.Fatal(err)
	}
	var lp bytes.Buffer
	back, err := export.Write(&lp, "lp")
	if err != nil {
		log.Fatal(err)
	}
	solution, err := uqp.Postsolve(m, back, strings.NewReader("10111"), "answer")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Model.Names, solution.Objective.RatString())
	// Output: [x1 x4 x5 x6 x7] -109
}

func Example_verify() {
	ctx := context.Background()
	m, _, err := format.ReadFile("testdata/model.txt", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var derivation bytes.Buffer
	if _, err := uqp.Presolve(ctx, m, uqp.Options{Log: &derivation}); err != nil {
		log.Fatal(err)
	}
	reader, err := proof.NewReader(&derivation, "derivation")
	if err != nil {
		log.Fatal(err)
	}
	footer, err := proof.Verify(ctx, m, reader)
	fmt.Println(footer.Remaining, err)
	// Output: 0 <nil>
}

// The presolved model speaks in the names that it was given.
func ExampleNewQUBO() {
	m, err := uqp.NewQUBO([]uqp.Entry{
		{I: 0, J: 0, Value: -3}, {I: 1, J: 1, Value: -2}, {I: 2, J: 2, Value: -2}, {I: 3, J: 3, Value: 0.5},
		{I: 0, J: 1, Value: 4}, {I: 2, J: 0, Value: 4}, {I: 1, J: 2, Value: 3}, {I: 2, J: 3, Value: 1},
	}, "tea", "coffee", "milk", "salt")
	if err != nil {
		log.Fatal(err)
	}
	r, err := uqp.Presolve(context.Background(), m, uqp.Options{Only: []string{"hansen", "pair"}, KeepAll: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, tie := range r.NamedTies() {
		fmt.Println(tie)
	}
	for _, fixation := range r.NamedFixations() {
		fmt.Println(fixation)
	}
	// Output:
	// salt = 0
	// tea coffee = 0
	// tea milk = 0
	// coffee milk = 0
}

// The method of Gueye and Michelon on their example 2.7, with its first fixations.
func ExamplePreset() {
	m, _, err := format.ReadFile("testdata/model.txt", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var derived []string
	o := uqp.Options{Preset: uqp.PresetPaper, Derive: func(rule string, f uqp.Fixation) {
		derived = append(derived, fmt.Sprint(f, " by ", rule))
	}}
	result, err := uqp.Solve(context.Background(), m, uqp.SolveOptions{Options: o})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Join(derived[:3], "\n"))
	fmt.Println(result.Status, result.Best.Objective.RatString())
	// Output:
	// x2 x3 = 0 by pair
	// (1 - x2) (1 - x3) = 0 by pair
	// x2 = 0 by hansen
	// optimal -109
}
