package cutgen_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"uqp-presolve.example/uqp/cutgen"
	"uqp-presolve.example/uqp/model"
)

// A cutting-plane loop around another LP solver, here gonum's. The model is
// 3 (ab + ac + bc) - 2 (a + b + c), whose least value is -2.
func Example() {
	ctx := context.Background()
	m := &model.Model{Names: []string{"a", "b", "c"}}
	var objective model.Sum
	for v := range model.Var(3) {
		objective.Add(v, model.One, model.Int(-2))
		objective.Add(v, (v+1)%3, model.Int(3))
	}
	m.SetObjective(&objective, false)

	// The linear program has the columns a, b, c, and one for each product.
	cost := make([]float64, m.Len())
	var space cutgen.Space
	for _, t := range m.Objective {
		if t.I == t.J {
			cost[t.I] = float64(t.Coef)
			continue
		}
		space.Products = append(space.Products, cutgen.Product{I: t.I, J: t.J, Column: model.Var(len(cost))})
		cost = append(cost, float64(t.Coef))
	}

	separator, err := cutgen.New(ctx, m, space, cutgen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var rows []*cutgen.Cut
	for {
		bound, point := minimize(cost, rows)
		cuts, err := separator.Separate(ctx, point, cutgen.Request{Limit: 10})
		if err != nil {
			log.Fatal(err)
		}
		if len(rows) == 0 || len(cuts) == 0 {
			fmt.Printf("bound %.1f, cut off: %t\n", bound, len(cuts) > 0)
		}
		if len(cuts) == 0 {
			break
		}
		rows = append(rows, cuts...)
	}
	// Output:
	// bound -6.0, cut off: true
	// bound -2.0, cut off: false
}

// minimize solves over columns in [0, 1]. gonum wants equations, so each row and each upper bound gets a slack.
func minimize(cost []float64, rows []*cutgen.Cut) (float64, []float64) {
	n, height := len(cost), len(cost)+len(rows)
	matrix, sides := mat.NewDense(height, n+height, nil), make([]float64, height)
	for k := range height {
		matrix.Set(k, n+k, 1)
	}
	for column := range n {
		matrix.Set(column, column, 1)
		sides[column] = 1
	}
	for k, cut := range rows {
		for _, t := range cut.Terms {
			matrix.Set(n+k, int(t.I), float64(t.Coef))
		}
		sides[n+k] = float64(cut.Upper)
	}
	value, x, err := lp.Simplex(append(cost[:n:n], make([]float64, height)...), matrix, sides, 1e-9, nil)
	if err != nil {
		log.Fatal(err)
	}
	return value, x[:n]
}
