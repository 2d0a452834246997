package simplex

import (
	"errors"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	dense "gonum.org/v1/gonum/optimize/convex/lp"

	"uqp-presolve.example/uqp/internal/testkit"
)

// inequalities returns the program as Gx <= h, bounds included.
func (p *program) inequalities() (g *mat.Dense, h []float64) {
	n := len(p.cost)
	rows := append([]Row{}, p.rows...)
	for j := range n {
		rows = append(rows, Row{[]int32{int32(j)}, []float64{1}, p.lower[j], p.upper[j]})
	}
	var data []float64
	for _, r := range rows {
		for _, side := range [][2]float64{{1, r.Upper}, {-1, -r.Lower}} {
			if finite(side[1]) {
				line := make([]float64, n)
				for k, j := range r.Index {
					line[j] = side[0] * r.Value[k]
				}
				data, h = append(data, line...), append(h, side[1])
			}
		}
	}
	return mat.NewDense(len(h), n, data), h
}

func TestAgainstGonum(t *testing.T) {
	seen := map[Status]int{}
	for seed := range 200 {
		p := randomProgram(testkit.Rand(seed), 2+seed%4, 1+seed%5, true)
		g, h := p.inequalities()
		for i := range h {
			h[i] += 1e-7 * (1 + float64(i*i%17)/17) // the oracle can cycle on ties
		}
		c, a, b := dense.Convert(p.cost, g, h, nil, nil)
		want, _, err := dense.Simplex(c, a, b, 1e-9, nil)
		lp := p.load()
		status := lp.Solve(testkit.Unlimited(), NoCutoff)
		switch {
		case err == nil:
			require.Equal(t, Optimal, status, "seed %d", seed)
			require.InDelta(t, want, lp.Objective(), 1e-4, "seed %d", seed)
		case errors.Is(err, dense.ErrInfeasible):
			require.Equal(t, Infeasible, status, "seed %d", seed)
		default:
			continue
		}
		seen[status]++
	}
	require.Greater(t, seen[Optimal], 100)
	require.Greater(t, seen[Infeasible], 10)
}

func (p *program) text() string {
	var b strings.Builder
	b.WriteString("Minimize\n obj:")
	for j, c := range p.cost {
		fmt.Fprintf(&b, " %+g x%d", c, j)
	}
	b.WriteString("\nSubject To\n")
	g, h := p.inequalities()
	for i, side := range h {
		for j, v := range g.RawRowView(i) {
			if v != 0 || j == 0 {
				fmt.Fprintf(&b, " %+g x%d", v, j)
			}
		}
		fmt.Fprintf(&b, " <= %g\n", side)
	}
	b.WriteString("Bounds\n")
	for j := range p.cost {
		fmt.Fprintf(&b, " x%d free\n", j)
	}
	return b.String() + "End\n"
}

func TestAgainstGLPK(t *testing.T) {
	glpsol := testkit.Tool(t, "glpsol")
	in, out := filepath.Join(t.TempDir(), "in.lp"), filepath.Join(t.TempDir(), "out.txt")
	seen := map[Status]int{}
	for seed := range 120 {
		p := randomProgram(testkit.Rand(seed), 5+seed%40, 3+seed%53, false)
		require.NoError(t, os.WriteFile(in, []byte(p.text()), 0o600))
		require.NoError(t, exec.Command(glpsol, "--lp", in, "--nopresol", "-w", out).Run())
		answer, err := os.ReadFile(out)
		require.NoError(t, err)
		_, line, _ := strings.Cut(string(answer), "\ns bas ")
		var rows, columns int
		var primal, dual string
		var want float64
		_, err = fmt.Sscan(line, &rows, &columns, &primal, &dual, &want)
		require.NoError(t, err)

		lp := p.load()
		status := lp.Solve(testkit.Unlimited(), NoCutoff)
		seen[status]++
		switch {
		case primal != "f":
			require.Equal(t, Infeasible, status, "seed %d", seed)
		case dual != "f":
			require.Equal(t, Unbounded, status, "seed %d", seed)
		default:
			require.Equal(t, Optimal, status, "seed %d", seed)
			require.InDelta(t, want, lp.Objective(), 1e-6, "seed %d", seed)
		}
	}
	require.Len(t, seen, 3)
}

// An assignment program has an integral optimum, so with costs beyond 2^53 the
// safe bound can be compared with an exact value.
func TestSafeBoundWithCostsThatDoNotFitAFloat(t *testing.T) {
	for seed := range 300 {
		rng := testkit.Rand(seed)
		var exact [4]int64
		p := &program{lower: make([]float64, 4), upper: []float64{1, 1, 1, 1}}
		for j := range exact {
			exact[j] = 1<<55 + rng.Int64N(64)
			p.cost = append(p.cost, float64(exact[j]))
		}
		for _, pair := range [][]int32{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
			p.rows = append(p.rows, Row{pair, []float64{1, 1}, 1, 1})
		}
		lp := p.load()
		require.Equal(t, Optimal, lp.Solve(testkit.Unlimited(), NoCutoff))
		optimum := min(exact[0]+exact[3], exact[1]+exact[2])
		bound := lp.SafeBound(nil)
		require.LessOrEqual(t, big.NewFloat(bound).Cmp(new(big.Float).SetInt64(optimum)), 0)
		require.InEpsilon(t, float64(optimum), bound, 1e-13)
	}
}
