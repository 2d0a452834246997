package format

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/big"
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
	byName, tidied map[string]int
	values         []int8     // for Names, then Helpers: -1, 0, 1 or unset
	numbers        []*big.Rat // in their place, for a model that was rewritten
	spins          bool       // the file may use -1 for 0
	stated         *big.Rat   // the objective, as the file has it
	// ours is set when the file may be our own, whose objective is in the user's units.
	ours bool
}

const unset = math.MinInt8

// ReadSolution reads a point over the variables in layout.Names. It tells by
// content the files of HiGHS, SCIP, CBC, GLPK, Gurobi, CPLEX, QPLIB, qbsolv and
// pseudo-Boolean solvers, dimod's sample sets, JSON with a "solution" object,
// name-value lists, bit strings and lists of bits or spins. A file with no point
// in it gives an error that wraps [ErrInfeasible] or [ErrNoSolution], and one for
// another model [ErrMismatch]. The caller checks that the point is feasible.
// With the layout of a [Reading] whose model was rewritten, the file gives the
// user's own variables, and the point is over those of the model.
func ReadSolution(r io.Reader, name string, layout Layout) ([]bool, error) {
	a, err := ReadAnswer(r, name, layout)
	return a.Point, err
}

// ReadAnswer is [ReadSolution], with the objective that the file states.
func ReadAnswer(r io.Reader, name string, layout Layout) (_ Answer, err error) {
	if err := layout.validate(); err != nil {
		return Answer{}, err
	}
	defer catch(&err)
	a := &answer{source: open(r, name, Options{}), Layout: layout}
	a.values = slices.Repeat([]int8{unset}, len(a.Names)+len(a.Helpers))
	if a.rewriting != nil {
		a.numbers = make([]*big.Rat, len(a.Names))
	}
	a.byName = make(map[string]int, len(a.values))
	for k := range a.values {
		a.byName[a.nameAt(k)] = k
	}
	zerosOmitted := peek(a.source, a.recognize)()
	a.drain()
	return a.withObjective(a.point(zerosOmitted)), nil
}

// validate guards against a damaged map.
func (w *Layout) validate() error {
	n := len(w.Names) + len(w.Helpers)
	outside := func(v model.Var) bool { return v < 0 || int(v) >= n }
	if w.Reference && len(w.Helpers) != 1 || w.Order != nil && len(w.Order) != n || slices.ContainsFunc(w.Order, outside) {
		return errors.New("the record of the written columns contradicts itself")
	}
	_, _, ok := w.conversion()
	if !ok && (w.Factor != "" || w.Offset != "") {
		return errors.New("the record of the written objective is damaged")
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

// sampleOpening matches Python's forms of a sample, other than a dict and a bare list.
var sampleOpening = pattern(`^(\[\s*(\{|\[|np\.|$)|(Sample|SampleSet|(np\.)?array)\(|\[Sample\()`)

// recognize returns the reader for the file. Each reports whether its kind of
// file leaves out the zeros.
func (a *answer) recognize() func() (zerosOmitted bool) {
	if a.binary != "" {
		return a.readArray
	}
	a.comments = ""
	if peek(a.source, a.isOurs) {
		return a.readPairs
	}
	if peek(a.source, a.isQbsolv) {
		return a.readQbsolv
	}
	line := bytes.TrimSpace(a.nextLine())
	has := func(prefix string) bool { return is(line[:min(len(line), len(prefix))], prefix) }
	switch {
	case len(line) == 0:
		a.fail("%w: it is empty", ErrNoSolution)
	case line[0] == '<':
		return a.readCPLEX
	case line[0] == '{' || sampleOpening().Match(opening(line)):
		return a.readLiteral
	case bytes.HasSuffix(line, []byte("primal or dual solution or basis")):
		return a.readHiGHSOld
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
	case a.sampleHeader(line) != nil:
		return a.readSampleTable
	}
	for ; line != nil; line = a.nextLine() {
		words := a.words(opening(line))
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

// find returns the column that a name stands for. A label that is a number or a
// tuple may be given as Python prints it.
func (a *answer) find(name []byte) (int, bool) {
	k, ok := a.byName[string(name)]
	if ok || len(name) == 0 || len(name) > maxToken {
		return k, ok
	}
	label := labelInText(name)
	if isNumber(name) {
		label = string(name)
	}
	k, ok = a.byName[spareName(label)]
	if !ok {
		k, ok = a.byName[labelName(label)]
	}
	if !ok {
		k, ok = a.tidiedNames()[string(name)]
	}
	return k, ok
}

// tidiedNames has each name as it arrives from a file that spells it as it is.
func (a *answer) tidiedNames() map[string]int {
	if a.tidied == nil {
		a.tidied = map[string]int{}
		for k, name := range a.Names {
			if !printable([]byte(name)) {
				a.tidied[string(new(source).tidy([]byte(name)))] = k
			}
		}
	}
	return a.tidied
}

// setName records the value of a named column.
func (a *answer) setName(name, value []byte) {
	if k, ok := a.find(name); ok {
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

// setListed records value k of a bare list.
func (a *answer) setListed(k int, value []byte) {
	if a.ListsInOrder {
		a.setColumn(k, value)
	} else {
		a.set(k, value)
	}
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
	if a.rewriting != nil {
		a.setNumber(k, v, text)
		return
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

func (a *answer) setNumber(k int, v float64, text []byte) {
	d, err := model.ParseDecimal(text)
	if err != nil { // it may be a truth value, or have a decimal comma
		d, err = model.ParseDecimal(strconv.AppendFloat(nil, v, 'g', -1, 64))
	}
	if err != nil {
		a.fail("expected a value for %q, found %s", a.nameAt(k), quote(text))
	}
	if a.numbers[k] != nil && a.numbers[k].Cmp(d.Rat()) != 0 {
		a.fail("%q has two different values", a.nameAt(k))
	}
	a.numbers[k] = d.Rat()
}

// rewrittenPoint turns the values of the user's variables into a point of the model.
func (a *answer) rewrittenPoint(zerosOmitted bool) []bool {
	for k, v := range a.numbers {
		if v == nil && zerosOmitted {
			a.numbers[k] = new(big.Rat)
		}
	}
	x, err := a.rewriting.Point(a.numbers)
	if err != nil {
		a.failAt(0, "%w: %w", ErrMismatch, err)
	}
	return x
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
	if a.rewriting != nil {
		return a.rewrittenPoint(zerosOmitted)
	}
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
