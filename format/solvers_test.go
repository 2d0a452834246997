package format

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// solverRun is a command line that solves MODEL and writes ANSWER.
type solverRun struct {
	tool, format, arguments string
	quadratic               bool
}

func solverRuns() []solverRun {
	const scip = "-c,read MODEL optimize write solution ANSWER quit"
	return []solverRun{
		{"cbc", "lp", "MODEL,solve,solution,ANSWER", false},
		{"cbc", "mps", "MODEL,solve,printingOptions,all,solution,ANSWER", false},
		{"glpsol", "lp", "--lp,MODEL,-w,ANSWER", false},
		{"glpsol", "lp", "--lp,MODEL,-o,ANSWER", false},
		{"glpsol", "mps", "--freemps,MODEL,-w,ANSWER", false},
		{"highs", "lp", "--solution_file,ANSWER,MODEL", false},
		{"highs", "mps", "--solution_file,ANSWER,MODEL", false},
		{"scip", "lp", scip, true},
		{"scip", "mps", scip, true},
		{"scip", "opb", scip, true},
	}
}

func linearPart(m *model.Model) *model.Model {
	keep := func(terms []model.Term) (linear []model.Term) {
		for _, t := range terms {
			if t.I == t.J {
				linear = append(linear, t)
			}
		}
		return linear
	}
	m.Objective = keep(m.Objective)
	for k := range m.Rows {
		m.Rows[k].Terms = keep(m.Rows[k].Terms)
	}
	return m
}

// namedModel has every awkward name, as a variable and as a row.
func namedModel() *model.Model {
	m := &model.Model{Names: awkwardNames(), Scale: model.IdentityScale()}
	for v, name := range m.Names {
		term := model.Term{I: model.Var(v), J: model.Var(v), Coef: 1}
		m.Objective = append(m.Objective, term)
		m.Rows = append(m.Rows, model.Row{Name: name, Terms: []model.Term{term}, Lower: int64(v % 2), Upper: model.NoUpper})
	}
	return m
}

func (run solverRun) solve(t *testing.T, m *model.Model) ([]bool, error) {
	folder := t.TempDir()
	var file bytes.Buffer
	layout, err := Write(&file, m, run.format)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(folder, "m."+run.format), file.Bytes(), 0o600))
	arguments := strings.NewReplacer("MODEL", "m."+run.format, "ANSWER", "answer").Replace(run.arguments)
	command := exec.CommandContext(t.Context(), testkit.Tool(t, run.tool), strings.Split(arguments, ",")...)
	command.Dir = folder
	log, _ := command.CombinedOutput()
	answer, err := os.ReadFile(filepath.Join(folder, "answer"))
	require.NoError(t, err, "%s\n%s", file.String(), log)
	a, err := ReadAnswer(bytes.NewReader(answer), "answer", layout)
	if err != nil {
		t.Logf("%s\n%s", file.String(), answer)
		return nil, err
	}
	require.NotNil(t, a.Objective, "%s", answer)
	require.False(t, a.Contradicts(m.Value(a.Point)), "%s\n%s", file.String(), answer)
	return a.Point, nil
}

func TestSolversFindTheOptimum(t *testing.T) {
	for _, run := range solverRuns() {
		t.Run(run.tool+" "+run.format, func(t *testing.T) {
			x, err := run.solve(t, namedModel())
			require.NoError(t, err)
			for v := range x {
				require.Equal(t, v%2 == 1, x[v])
			}
			models := edgeModels()
			for seed := range 6 {
				rng := testkit.Rand(seed)
				m := dress(rng, testkit.Constrained(rng, 7))
				if !run.quadratic {
					m = linearPart(m)
				}
				models = append(models, m)
			}
			for _, m := range models {
				x, err := run.solve(t, m)
				best, optima := testkit.Optima(m)
				if optima == nil {
					require.Regexp(t, ErrInfeasible.Error()+"|"+ErrNoSolution.Error(), err)
					continue
				}
				require.NoError(t, err)
				require.Nil(t, m.Violated(x))
				require.Equal(t, best, model.Evaluate(m.Objective, x))
			}
		})
	}
}
