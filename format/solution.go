package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// The ways in which a well-formed solution file can fail to give a point.
var (
	ErrInfeasible = errors.New("the solver found the model infeasible")
	ErrNoSolution = errors.New("the file holds no solution")
	ErrMismatch   = errors.New("the solution does not fit the model")
)

// integrality is how far a solver's value may lie from 0 or 1. Solvers allow
// themselves up to 1e-5.
const integrality = 1e-4

// answer collects the values in a solution file.
type answer struct {
	*source
	Layout
	byName map[string]int
	values []int8 // for Names, then Helpers: -1, 0, 1 or unset
	spins  bool   // the file may use -1 for 0
}

const unset = math.MinInt8

// ReadSolution reads a point over the variables in written.Names. It tells by
// content the files of HiGHS, SCIP, CBC, GLPK, Gurobi, CPLEX, QPLIB and
// pseudo-Boolean solvers, JSON with a "solution" object, name-value lists, bit
// strings and lists of bits or spins. A file with no point in it gives an error
// that wraps [ErrInfeasible] or [ErrNoSolution], and one for another model
// [ErrMismatch]. The caller checks that the point is feasible.
func ReadSolution(r io.Reader, name string, layout Layout) (_ []bool, err error) {
	if err := layout.validate(); err != nil {
		return nil, err
	}
	defer catch(&err)
	a := &answer{source: open(r, name, Options{}), Layout: layout}
	a.values = slices.Repeat([]int8{unset}, len(a.Names)+len(a.Helpers))
	a.byName = make(map[string]int, len(a.values))
	for k := range a.values {
		a.byName[a.nameAt(k)] = k
	}
	zerosOmitted := peek(a.source, a.recognize)()
	a.drain()
	return a.point(zerosOmitted), nil
}

// validate guards against a damaged map.
func (w *Layout) validate() error {
	n := len(w.Names) + len(w.Helpers)
	outside := func(v model.Var) bool { return v < 0 || int(v) >= n }
	if w.Reference && len(w.Helpers) != 1 || w.Order != nil && len(w.Order) != n || slices.ContainsFunc(w.Order, outside) {
		return errors.New("the record of the written columns contradicts itself")
	}
	return nil
}

func (w *Layout) nameAt(k int) string {
	if k < len(w.Names) {
		return w.Names[k]
	}
	return w.Helpers[k-len(w.Names)]
}

// needed counts the values that decide the point.
func (w *Layout) needed() int {
	if w.Reference {
		return len(w.Names) + 1
	}
	return len(w.Names)
}

// recognize returns the reader for the file. Each reports whether its kind of
// file leaves out the zeros.
func (a *answer) recognize() func() (zerosOmitted bool) {
	a.comments = ""
	line := bytes.TrimSpace(a.nextLine())
	has := func(prefix string) bool { return is(line[:min(len(line), len(prefix))], prefix) }
	switch {
	case len(line) == 0:
		a.fail("%w: it is empty", ErrNoSolution)
	case line[0] == '<':
		return a.readCPLEX
	case line[0] == '{':
		return a.readJSON
	case is(line, "Model status"):
		return a.readHiGHS
	case is(line, "Columns"):
		return a.readHiGHSTable
	case has("solution status:") || has("objective value:") || has("no solution available"):
		return a.readSCIP
	case bytes.Contains(line, []byte(" - objective value")):
		return a.readCBC
	case has("Problem:"):
		return a.readGLPKReport
	case bytes.Contains(line, []byte(" bits, ")):
		return a.readQbsolv
	}
	for ; line != nil; line = a.nextLine() {
		words := a.words(line)
		switch {
		case len(words) > 4 && is(words[0], "s") && is(words[1], "mip", "bas", "ipt"):
			return a.readGLPK
		case len(words) > 1 && is(words[0], "s", "v") && (!isNumber(words[1]) || len(words) > 2 && !a.knows(words[0])):
			if !is(words[1], "=", ":", "true", "false") {
				return a.readCompetition
			}
		case !is(words[0], "c", "o"):
			return a.readList
		}
	}
	return a.readList
}

func (a *answer) knows(name []byte) bool {
	_, ok := a.byName[string(name)]
	return ok
}

// setName records the value of a named column. A bare index k stands for xk.
func (a *answer) setName(name, value []byte) {
	k, ok := a.byName[string(name)]
	if !ok {
		k, ok = a.byName["x"+string(name)]
		ok = ok && isNumber(name)
	}
	if ok {
		a.set(k, value)
	} else if !addedBySCIP(name) {
		a.fail("%w, which has no variable %s", ErrMismatch, quote(name))
	}
}

// addedBySCIP recognizes the variables that SCIP makes for products.
func addedBySCIP(name []byte) bool {
	return is(name, "quadobjvar", "qmatrixvar") || bytes.HasPrefix(name, []byte("andresultant_"))
}

// setColumn records the value of the file's column k, from 0.
func (a *answer) setColumn(k int, value []byte) {
	if k < 0 || k >= len(a.values) {
		a.fail("%w, which has no column %d", ErrMismatch, k+1)
	}
	if a.Order != nil {
		k = int(a.Order[k])
	}
	a.set(k, value)
}

func (a *answer) set(k int, text []byte) {
	if k >= a.needed() {
		return
	}
	v, err := strconv.ParseFloat(string(bytes.Replace(text, []byte(","), []byte("."), 1)), 64)
	if is(text, "true") {
		v = 1
	} else if err != nil && !is(text, "false") {
		a.fail("expected a value for %q, found %s", a.nameAt(k), quote(text))
	}
	nearest := math.Round(v)
	if !(math.Abs(v-nearest) <= integrality) || math.Abs(nearest) > 1 || nearest < 0 && !a.spins {
		a.fail("%q has the value %s, which is not binary", a.nameAt(k), quote(text))
	}
	if a.values[k] != unset && a.values[k] != int8(nearest) {
		a.fail("%q has two different values", a.nameAt(k))
	}
	a.values[k] = int8(nearest)
}

// checkColumns compares the number of columns that a file states.
func (a *answer) checkColumns(word []byte) int {
	n, ok := a.whole(word)
	if !ok {
		a.fail("expected the number of columns, found %s", quote(word))
	}
	if n != len(a.values) {
		a.fail("%w: it has %d columns, and the model has %d", ErrMismatch, n, len(a.values))
	}
	return n
}

// reject stops at a status that comes without a point.
func (a *answer) reject(status []byte) {
	lower := bytes.ToLower(status)
	if bytes.Contains(lower, []byte("infeasible")) || bytes.Contains(lower, []byte("unsatisfiable")) || bytes.Contains(lower, []byte("integer empty")) {
		a.fail("%w: its status is %s", ErrInfeasible, quote(status))
	}
	a.fail("%w: the solver's status is %s", ErrNoSolution, quote(status))
}

func (a *answer) point(zerosOmitted bool) []bool {
	values := a.values[:a.needed()]
	if k := slices.Index(values, unset); k >= 0 && !zerosOmitted {
		if slices.Max(values) == unset {
			a.failAt(0, "%w: it gives no variable a value", ErrNoSolution)
		}
		a.failAt(0, "%w: it has no value for %q", ErrMismatch, a.nameAt(k))
	}
	if slices.Contains(values, -1) && slices.Contains(values, 0) {
		a.failAt(0, "the values mix -1 and 0, so they are neither bits nor spins")
	}
	flip := a.Reference && values[len(a.Names)] == 1
	x := make([]bool, len(a.Names))
	for v := range x {
		x[v] = (values[v] == 1) != flip
	}
	return x
}

// WriteSolution writes a point of m as lines of a name and a value, with spins
// as -1 and 1, under a comment that gives its objective.
func WriteSolution(w io.Writer, m *model.Model, x []bool) (err error) {
	defer catch(&err)
	if len(x) != m.Len() {
		return fmt.Errorf("%w: %d values for %d variables", ErrMismatch, len(x), m.Len())
	}
	p := newPrinter(w)
	p.word("# Objective value =").full(exactly(m.Value(x))).end()
	for v, name := range m.Names {
		p.line(name, digit(x[v], m.Spin))
	}
	return p.Flush()
}

func digit(value, spin bool) string {
	switch {
	case value:
		return "1"
	case spin:
		return "-1"
	}
	return "0"
}

// StartStyle is a layout for a warm start. No one file serves every solver.
type StartStyle int

// The layouts of a warm start.
const (
	// StartMST is name-value lines. SCIP and Gurobi want the extension .mst.
	StartMST StartStyle = iota
	// StartHiGHS adds the first line "=obj= 0", which HiGHS needs and ignores.
	StartHiGHS
	// StartCBC numbers the lines, for CBC's mipstart. It is refused for a file that
	// maximizes, where CBC 2.10 may call the start optimal when it is not.
	StartCBC
)

// WriteStart writes a point as a warm start for a written file. It leaves the
// continuous columns for the solver to complete.
func WriteStart(w io.Writer, layout Layout, x []bool, style StartStyle) error {
	if err := layout.validate(); err != nil {
		return err
	}
	if len(x) != len(layout.Names) {
		return fmt.Errorf("%w: %d values for %d variables", ErrMismatch, len(x), len(layout.Names))
	}
	if style == StartCBC && layout.Maximize {
		return errors.New("CBC may call a warm start optimal when the file maximizes; write the model as MPS, which minimizes")
	}
	p := newPrinter(w)
	switch style {
	case StartHiGHS:
		p.line("=obj= 0")
	case StartCBC:
		p.line("Start - objective value 0")
	}
	for k := range layout.needed() {
		if style == StartCBC {
			p.int(k)
		}
		p.line(layout.nameAt(k), digit(k < len(x) && x[k], layout.Spin))
	}
	return p.Flush()
}
