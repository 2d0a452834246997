package fixation_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
)

// BenchmarkPresolve also reports the share of the variables removed, and the
// nanoseconds that a tick of the work budgets really took.
func BenchmarkPresolve(b *testing.B) {
	sizes := map[string][]int{"qubo": {50, 100, 140}, "diagonal": {100}, "maxcut": {60}, "sparse": {1000, 100_000}, "torus2": {20, 300}, "torus3": {7, 40}}
	for _, family := range generate.Families() {
		for _, size := range sizes[family.Name] {
			for name, effort := range map[string]fixation.Effort{"fast": fixation.Fast, "default": fixation.Default} {
				b.Run(fmt.Sprint(family.Name, "/", size, "/", name), func(b *testing.B) {
					m := family.Make(testkit.Rand(1), size, family.Density)
					var r *fixation.Result
					var err error
					for b.Loop() {
						r, err = fixation.Run(context.Background(), m, fixation.Options{Effort: effort, Threads: 1})
					}
					require.NoError(b, err)
					var work, took int64
					for _, a := range r.Accounts {
						work, took = work+a.Work, took+int64(a.Time)
					}
					b.ReportMetric(100*(1-float64(r.Reduced.Len())/float64(m.Len())), "%removed")
					b.ReportMetric(float64(took)/float64(work), "ns/tick")
				})
			}
		}
	}
}
