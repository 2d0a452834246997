package uqp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
)

func TestWarningsOfPrecision(t *testing.T) {
	for _, c := range []struct{ text, form, want string }{
		{"3 a - 2 b + 1e12 a*b", "quadratic", "costs reach 1e+12"},
		{"3 a - 2 b + 1e7 a*b", "glover", "the form glover mixes"},
		{"3 a - 2 b + 1e7 a*b", "milp", ""},
		{"3e12 a - 2e12 b + 1e12 a*b", "glover", ""},
		{"3e18 a - 2e18 b", "milp", "largest cost is 3e+18"},
		{"3e-9 a - 2e-9 b", "milp", "largest cost is 3e-09"},
		{"a - b\nst\n big: a + 1e9 b <= 1e9", "milp", `row "big"`},
	} {
		m, _, err := format.Read(strings.NewReader("min\n obj: "+c.text+"\nbinary\n a b\nend\n"), "m.lp", format.Options{})
		require.NoError(t, err)
		r, err := uqp.Presolve(t.Context(), m, uqp.Options{Effort: uqp.EffortNone})
		require.NoError(t, err)
		export, err := r.Export(t.Context(), uqp.ExportOptions{Form: c.form})
		require.NoError(t, err)
		got := strings.Join(export.Warnings(), "\n")
		require.Contains(t, got, c.want, c.text)
		require.Equal(t, c.want == "", got == "", c.text)
	}
}
