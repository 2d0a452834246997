package main

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"uqp-presolve": main}) }

// Each script gets a copy of the project's testdata. Its command "exits N ..."
// runs uqp-presolve and demands that exit status.
func TestScripts(t *testing.T) {
	data := os.DirFS("../../testdata")
	testscript.Run(t, testscript.Params{
		Dir:   "testdata",
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir+"/testdata", data) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				got := "exit status 0"
				if err := ts.Exec("uqp-presolve", args[1:]...); err != nil {
					got = err.Error()
				}
				if got != "exit status "+args[0] {
					ts.Fatalf("%s, not %s", got, args[0])
				}
			},
		},
	})
}

func TestCount(t *testing.T) {
	require.Equal(t, []string{"0", "999", "1,000", "12,034,005"}, []string{count(0), count(999), count(1000), count(12034005)})
}
