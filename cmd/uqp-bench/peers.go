package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/model"
)

var errUnsuited = errors.New("the solver does not take such a model")

// adapter says how to run a solver and read its output.
type adapter struct {
	title string
	file  string // the name of its input
	// write turns the whole-number objective of a model without rows into that
	// file. Where it is nil, the file is the linear form, in the user's units.
	write   func(*model.Model) ([]byte, error)
	negated bool // write states a maximization
	// arguments may name the input, the file of parameters, and the file that holds the options.
	arguments []string
	options   string
	// These match the output: a proven optimum, the nodes, and a proof of infeasibility.
	optimum, nodes, infeasible string
}

const (
	parametersFile = "parameters"
	optionsFile    = "options"
	number         = `([-+]?[0-9][0-9.e+-]*)`
)

func adapters() []adapter {
	return []adapter{
		{title: "BiqBin", file: "model.mc", write: forBiqBin, negated: true, arguments: []string{"model.mc", parametersFile},
			optimum: `Maximum value = ` + number, nodes: `Nodes = (\d+)`},
		{title: "BiqCrunch", file: "model.bc", write: forBiqCrunch, negated: true, arguments: []string{"model.bc", parametersFile},
			optimum: `Maximum value = ` + number, nodes: `Nodes = (\d+)`},
		{title: "toulbar2", file: "model.qpbo", write: forToulbar2, arguments: []string{"model.qpbo", "-qpmult=1", "-precision=0"},
			optimum: `Optimum: ` + number, nodes: `Optimum: .* and (\d+) nodes`},
		{title: "CBC", file: "model.lp", arguments: []string{"model.lp", "ratio", "0", "solve"},
			optimum: `Result - Optimal solution found\s+Objective value:\s+` + number, nodes: `Enumerated nodes:\s+(\d+)`,
			infeasible: `Problem (is|proven) infeasible|Pre-processing says infeasible|Result - Linear relaxation infeasible`},
		{title: "HiGHS", file: "model.lp", arguments: []string{"--options_file", optionsFile, "model.lp"}, options: "threads = 1\nmip_rel_gap = 0\n",
			optimum: `Status\s+Optimal\s+Primal bound\s+` + number, nodes: `(?m)^\s+Nodes\s+(\d+)\s*$`, infeasible: `Status\s+Infeasible`},
		{title: "SCIP", file: "model.lp", arguments: []string{"-f", "model.lp"},
			optimum: `(?s)\[optimal solution found\].*?Primal Bound\s*: ` + number, nodes: `Solving Nodes\s*: (\d+)`, infeasible: `solved \[infeasible\]`},
	}
}

// peer is another solver.
type peer struct {
	adapter
	program    string
	parameters []byte
}

// newPeer reads NAME[=PROGRAM[,PARAMETERS]].
func newPeer(spec string) (p *peer, err error) {
	name, paths, _ := strings.Cut(spec, "=")
	program, parameters, _ := strings.Cut(paths, ",")
	var names []string
	for _, a := range adapters() {
		if names = append(names, strings.ToLower(a.title)); strings.EqualFold(a.title, name) {
			p = &peer{adapter: a}
		}
	}
	if p == nil {
		return nil, errors.New("the peers are " + strings.Join(names, ", "))
	}
	if p.program, err = locate(cmp.Or(program, strings.ToLower(name))); err != nil {
		return nil, err
	}
	switch needed := slices.Contains(p.arguments, parametersFile); {
	case needed && parameters == "":
		err = fmt.Errorf("%s needs its file of parameters after a comma", p.title)
	case !needed && parameters != "":
		err = fmt.Errorf("%s takes no file of parameters", p.title)
	case needed:
		p.parameters, err = os.ReadFile(parameters)
	}
	return p, err
}

// solve runs the peer in a scratch folder, because some write beside their input.
// Only the peer's own process is timed.
func (p *peer) solve(ctx context.Context, limit time.Duration, t *trial) (outcome, error) {
	folder, err := os.MkdirTemp("", "uqp-bench")
	if err != nil {
		return outcome{}, err
	}
	defer os.RemoveAll(folder)
	m, _, err := format.ReadFile(t.path, t.reading)
	if err != nil {
		return outcome{}, err
	}
	input, err := p.input(ctx, m)
	if err != nil {
		return outcome{}, err
	}
	for name, content := range map[string][]byte{p.file: input, parametersFile: p.parameters, optionsFile: []byte(p.options)} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
			return outcome{}, err
		}
	}
	output, took, err := execute(ctx, limit, folder, p.program, p.arguments...)
	if err != nil {
		return outcome{}, err
	}
	o, err := p.read(string(output), m)
	o.took = took.wall
	return o, err
}

func (p *peer) input(ctx context.Context, m *model.Model) ([]byte, error) {
	if p.write == nil {
		return linearForm(ctx, m)
	} else if len(m.Rows) > 0 || len(m.Objective) == 0 || m.Rounding != nil {
		return nil, errUnsuited
	}
	return p.write(m)
}

func (p *peer) read(output string, m *model.Model) (o outcome, err error) {
	if found := regexp.MustCompile(p.nodes).FindStringSubmatch(output); found != nil {
		o.nodes, _ = strconv.ParseInt(found[1], 10, 64) // digits always parse
	}
	found := regexp.MustCompile(p.optimum).FindStringSubmatch(output)
	if found == nil && p.infeasible != "" && regexp.MustCompile(p.infeasible).MatchString(output) {
		o.optimum = math.Inf(1)
		return o, nil
	} else if found == nil {
		return o, fmt.Errorf("it proved no optimum; its output ends in %q", output[max(0, len(output)-200):])
	}
	if o.optimum, err = strconv.ParseFloat(found[1], 64); p.negated {
		o.optimum = -o.optimum
	}
	if p.write != nil {
		o.optimum, _ = m.Scale.Value(int64(math.Round(o.optimum))).Float64()
	}
	return o, err
}
