package ipm

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/internal/testkit"
)

// random returns a program over two blocks with unit diagonals, in which the
// identity is strictly feasible.
func random(rng *rand.Rand) *Problem {
	p := &Problem{Blocks: []Block{{Order: 3 + rng.IntN(10)}, {Order: 1 + rng.IntN(4)}}}
	sparse := func() (entries []Entry, trace float64) {
		for b, block := range p.Blocks {
			for i := range block.Order {
				for j := i; j < block.Order; j++ {
					if value := rng.NormFloat64() * 10; rng.IntN(2) == 0 || b+i == 0 {
						if entries = append(entries, Entry{b, i, j, value}); i == j {
							trace += value
						}
					}
				}
			}
		}
		return entries, trace
	}
	p.Cost, _ = sparse()
	for b, block := range p.Blocks {
		for i := range block.Order {
			p.Constraints = append(p.Constraints, Constraint{Entries: []Entry{{b, i, i, 1}}, Side: 1})
		}
	}
	for k := range rng.IntN(5) {
		entries, trace := sparse()
		p.Constraints = append(p.Constraints, Constraint{Entries: entries, AtMost: k > 0, Side: trace + float64(k)})
	}
	return p
}

func TestDualIsFeasibleAndMeetsThePrimal(t *testing.T) {
	for seed := range 60 {
		p := random(testkit.Rand(seed))
		p.Constraints = append(p.Constraints, p.Constraints[0]) // a dependent equation
		s := Solve(p, math.Inf(1), testkit.Unlimited())
		require.Equal(t, Optimal, s.Status)
		require.InDelta(t, s.Primal, s.Dual, 1e-6*(1+math.Abs(s.Dual)))
		z := []*mat.SymDense{mat.NewSymDense(p.Blocks[0].Order, nil), mat.NewSymDense(p.Blocks[1].Order, nil)}
		add := func(entries []Entry, weight float64) {
			for _, e := range entries {
				z[e.Block].SetSym(e.I, e.J, z[e.Block].At(e.I, e.J)+weight*matrixValue(e))
			}
		}
		add(p.Cost, 1)
		for k, c := range p.Constraints {
			add(c.Entries, -s.Y[k])
			require.False(t, c.AtMost && s.Y[k] > 1e-9)
		}
		for _, block := range z {
			var eigen mat.EigenSym
			require.True(t, eigen.Factorize(block, false))
			require.Greater(t, eigen.Values(nil)[0], -1e-7)
		}
	}
}

func matrixValue(e Entry) float64 {
	if e.I == e.J {
		return e.Value
	}
	return e.Value / 2
}

// sdpa writes p for CSDP, which maximizes. The last block holds the slacks.
func sdpa(p *Problem) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d\n3\n%d %d %d\n", len(p.Constraints), p.Blocks[0].Order, p.Blocks[1].Order, -len(p.Constraints))
	for _, c := range p.Constraints {
		fmt.Fprint(&text, c.Side, " ")
	}
	fmt.Fprintln(&text)
	write := func(matrix int, entries []Entry, sign float64) {
		for _, e := range entries {
			fmt.Fprintln(&text, matrix, e.Block+1, e.I+1, e.J+1, sign*matrixValue(e))
		}
	}
	write(0, p.Cost, -1)
	for k, c := range p.Constraints {
		if write(k+1, c.Entries, 1); c.AtMost {
			write(k+1, []Entry{{2, k, k, 1}}, 1)
		} else {
			write(0, []Entry{{2, k, k, 1}}, -1) // an unused slack costs, and stays 0
		}
	}
	return text.String()
}

func TestAgreesWithCSDP(t *testing.T) {
	csdp, path := testkit.Tool(t, "csdp"), filepath.Join(t.TempDir(), "p.dat-s")
	value := regexp.MustCompile(`Primal objective value: (\S+)`)
	for seed := range 20 {
		p := random(testkit.Rand(seed))
		require.NoError(t, os.WriteFile(path, []byte(sdpa(p)), 0o600))
		out, err := exec.Command(csdp, path).Output()
		require.NoError(t, err, "%s", out)
		want, err := strconv.ParseFloat(string(value.FindSubmatch(out)[1]), 64)
		require.NoError(t, err)
		require.InEpsilon(t, -want, Solve(p, math.Inf(1), testkit.Unlimited()).Dual, 1e-6, "seed %d", seed)
	}
}

func TestBasisConfinesABlock(t *testing.T) {
	// X is a multiple of (1, -1)(1, -1)', so the second equation repeats the first.
	p := &Problem{
		Blocks:      []Block{{Order: 2, Basis: mat.NewDense(2, 1, []float64{math.Sqrt2 / 2, -math.Sqrt2 / 2})}},
		Cost:        []Entry{{0, 0, 1, -3}},
		Constraints: []Constraint{{Entries: []Entry{{0, 0, 0, 1}}, Side: 2}, {Entries: []Entry{{0, 1, 1, 1}}, Side: 2}},
	}
	s := Solve(p, math.Inf(1), testkit.Unlimited())
	require.Equal(t, Optimal, s.Status)
	require.InDelta(t, 6, s.Dual, 1e-6)
}

func TestInfeasibleProgramPassesTheCutoff(t *testing.T) {
	p := random(testkit.Rand(1))
	p.Constraints = append(p.Constraints, Constraint{Entries: []Entry{{0, 0, 1, 1}}, AtMost: true, Side: -2})
	s := Solve(p, 1000, testkit.Unlimited())
	require.Equal(t, Above, s.Status)
	require.Greater(t, s.Dual, 1000.0)
}
