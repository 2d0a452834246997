// Package solution reads the answers of solvers and samplers.
package solution

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/internal/format/scan"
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
	*scan.Source
	scan.Layout
	byName, tidied map[string]int
	values         []int8     // for Names, then Helpers: -1, 0, 1 or unset
	numbers        []*big.Rat // in their place, for a model that was rewritten, and for carried columns
	isCarried      []bool
	spins          bool     // the file may use -1 for 0
	stated         *big.Rat // the objective, as the file has it
	// ours is set when the file may be our own, whose objective is in the user's units.
	ours bool
}

const unset = math.MinInt8

// Point is what a solution file says.
type Point struct {
	Values  []bool
	Carried []model.Decimal
	Stated  *big.Rat // the objective as the file has it, or nil
	Ours    bool     // the file may be our own, whose objective is in the user's units
}

// Read tells the kind of a solution file by its content, and reads it.
func Read(s *scan.Source, layout scan.Layout) Point {
	a := collect(s, layout)
	return Point{a.point(), a.carried(), a.stated, a.ours}
}

func (a *answer) carried() (values []model.Decimal) {
	for _, k := range a.Carried {
		if a.numbers[k] == nil {
			a.FailAt(0, "%w: it has no value for %q", ErrMismatch, a.NameAt(int(k)))
		}
		values = append(values, scan.Exactly(a.numbers[k]))
	}
	return values
}

// ReadStart reads a file that may leave variables out, and returns the literals that it settles.
func ReadStart(s *scan.Source, layout scan.Layout) (settled []model.Lit) {
	a := collect(s, layout)
	if r, ok := a.Rewriting.(interface {
		Settled([]*big.Rat) ([]model.Lit, error)
	}); ok {
		a.requireValue()
		settled, err := r.Settled(a.numbers)
		a.checkFit(err)
		return settled
	}
	given := slices.Clone(a.values)
	if !a.Reference {
		a.requireValue()
		a.fillWithZeros()
	}
	for v, value := range a.point() {
		if a.Reference || given[v] != unset {
			settled = append(settled, model.Var(v).Lit(value))
		}
	}
	return settled
}

func collect(s *scan.Source, layout scan.Layout) *answer {
	a := &answer{Source: s, Layout: layout}
	a.values = slices.Repeat([]int8{unset}, len(a.Names)+len(a.Helpers))
	a.isCarried = make([]bool, len(a.values))
	if a.Rewriting != nil {
		a.numbers = make([]*big.Rat, len(a.Names))
	} else if a.Carried != nil {
		a.numbers = make([]*big.Rat, len(a.values))
	}
	for _, k := range a.Carried {
		a.isCarried[k] = true
	}
	a.byName = make(map[string]int, len(a.values))
	for k := range a.values {
		a.byName[a.NameAt(k)] = k
	}
	if a.Binary == "" {
		a.skipTitle()
	}
	if zerosOmitted := scan.Peek(a.Source, a.recognize)(); zerosOmitted {
		a.fillWithZeros()
	}
	a.Drain()
	return a
}

// fillWithZeros gives 0 to the variables that have no value, or -1 among spins.
func (a *answer) fillWithZeros() {
	zero := int8(0)
	if slices.Contains(a.values, -1) {
		zero = -1
	}
	for k, value := range a.values {
		if value == unset {
			a.values[k] = zero
		}
	}
	for k, number := range a.numbers {
		if number == nil {
			a.numbers[k] = new(big.Rat)
		}
	}
}

// requireValue fails if the file gives no value at all.
func (a *answer) requireValue() {
	isSet := slices.ContainsFunc(a.values[:a.Needed()], func(v int8) bool { return v != unset })
	if a.Needed() > 0 && !isSet && !slices.ContainsFunc(a.numbers, func(v *big.Rat) bool { return v != nil }) {
		a.FailAt(0, "%w: it gives no variable a value", ErrNoSolution)
	}
}

func (a *answer) checkFit(err error) {
	if err != nil {
		a.FailAt(0, "%w: %w", ErrMismatch, err)
	}
}

// sampleOpening matches Python's forms of a sample, other than a dict and a bare list.
var sampleOpening = scan.Pattern(`^(\[\s*(\{|\[|np\.|$)|(Sample|SampleSet|(np\.)?array)\(|\[Sample\()`)

// recognize returns the reader for the file. Each reports whether its kind of
// file leaves out the zeros.
func (a *answer) recognize() func() (zerosOmitted bool) {
	if a.Binary != "" {
		return a.readArray
	}
	a.Comments = ""
	if scan.Peek(a.Source, a.isOurs) {
		return a.readPairs
	}
	if scan.Peek(a.Source, a.isQbsolv) {
		return a.readQbsolv
	}
	line := bytes.TrimSpace(a.NextLine())
	has := func(prefix string) bool { return scan.Is(line[:min(len(line), len(prefix))], prefix) }
	switch {
	case len(line) == 0:
		a.Fail("%w: it is empty", ErrNoSolution)
	case line[0] == '<':
		return a.readCPLEX
	case line[0] == '{' || sampleOpening().Match(scan.Opening(line)):
		return a.readLiteral
	case bytes.HasSuffix(line, []byte("primal or dual solution or basis")):
		return a.readHiGHSOld
	case scan.Is(line, "Model status"):
		return a.readHiGHS
	case has("Objective ") && scan.Peek(a.Source, func() bool { return bytes.HasPrefix(a.NextLine(), []byte("# Columns")) }):
		return a.readHiGHSImprovements
	case (has("solution for:") || has("objective: ")) && scan.Peek(a.Source, a.isDocplexPrint):
		return a.readDocplexPrint
	case scan.Is(line, "Columns"):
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
	for ; line != nil; line = a.NextLine() {
		words := a.Words(scan.Opening(line))
		switch {
		case len(words) > 4 && scan.Is(words[0], "s") && scan.Is(words[1], "mip", "bas", "ipt"):
			return a.readGLPK
		case len(words) > 1 && scan.Is(words[0], "s", "v") && (!scan.IsNumber(words[1]) || len(words) > 2 && !a.knows(words[0])):
			if !scan.Is(words[1], "=", ":", "true", "false") {
				return a.readCompetition
			}
		case !scan.Is(words[0], "c", "o"):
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
	if ok || len(name) == 0 || len(name) > scan.MaxToken {
		return k, ok
	}
	label := scan.LabelInText(name)
	if scan.IsNumber(name) {
		label = string(name)
	}
	k, ok = a.byName[scan.SpareName(label)]
	if !ok {
		k, ok = a.byName[scan.LabelName(label)]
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
			if !scan.Printable([]byte(name)) {
				a.tidied[string(new(scan.Source).Tidy([]byte(name)))] = k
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
		a.Fail("%w, which has no variable %s", ErrMismatch, scan.Quote(name))
	}
}

// addedBySCIP recognizes the variables that SCIP makes for products and indicators.
func addedBySCIP(name []byte) bool {
	return scan.Is(name, "quadobjvar", "qmatrixvar", "nonlinobjvar") || bytes.HasPrefix(name, []byte("andresultant_")) || bytes.HasPrefix(name, []byte("indslack_"))
}

// setColumn records the value of the file's column k, from 0.
func (a *answer) setColumn(k int, value []byte) {
	if k < 0 || k >= len(a.values) {
		a.Fail("%w, which has no column %d", ErrMismatch, k+1)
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
	if k >= a.Needed() && !a.isCarried[k] || scan.Is(text, "null", "None") {
		return
	}
	v, err := strconv.ParseFloat(string(bytes.Replace(text, []byte(","), []byte("."), 1)), 64)
	if scan.Is(text, "true") {
		v = 1
	} else if err != nil && !scan.Is(text, "false") {
		a.Fail("expected a value for %q, found %s", a.NameAt(k), scan.Quote(text))
	}
	if a.Rewriting != nil || a.isCarried[k] {
		a.setNumber(k, v, text)
		return
	}
	nearest := math.Round(v)
	if !(math.Abs(v-nearest) <= integrality) || math.Abs(nearest) > 1 || nearest < 0 && !a.spins {
		a.Fail("%q has the value %s, which is not binary", a.NameAt(k), scan.Quote(text))
	}
	if a.values[k] != unset && a.values[k] != int8(nearest) {
		a.Fail("%q has two different values", a.NameAt(k))
	}
	a.values[k] = int8(nearest)
}

func (a *answer) setNumber(k int, v float64, text []byte) {
	d, err := model.ParseDecimal(text)
	if err != nil { // it may be a truth value, or have a decimal comma
		d, err = model.ParseDecimal(strconv.AppendFloat(nil, v, 'g', -1, 64))
	}
	if err != nil {
		a.Fail("expected a value for %q, found %s", a.NameAt(k), scan.Quote(text))
	}
	if a.numbers[k] != nil && a.numbers[k].Cmp(d.Rat()) != 0 {
		a.Fail("%q has two different values", a.NameAt(k))
	}
	a.numbers[k] = d.Rat()
}

// checkColumns compares the number of columns that a file states.
func (a *answer) checkColumns(word []byte) int {
	n, ok := a.Whole(word)
	if !ok {
		a.Fail("expected the number of columns, found %s", scan.Quote(word))
	}
	if n != len(a.values) {
		a.Fail("%w: it has %d columns, and the model has %d", ErrMismatch, n, len(a.values))
	}
	return n
}

// reject stops at a status that comes without a point.
func (a *answer) reject(status []byte) {
	lower := bytes.ToLower(status)
	if bytes.Contains(lower, []byte("infeasible")) || bytes.Contains(lower, []byte("unsatisfiable")) || bytes.Contains(lower, []byte("integer empty")) {
		a.Fail("%w: its status is %s", ErrInfeasible, scan.Quote(status))
	}
	a.Fail("%w: the solver's status is %s", ErrNoSolution, scan.Quote(status))
}

func (a *answer) point() []bool {
	if a.Rewriting != nil {
		x, err := a.Rewriting.Point(a.numbers)
		a.checkFit(err)
		return x
	}
	a.requireValue()
	values := a.values[:a.Needed()]
	if k := slices.Index(values, unset); k >= 0 {
		a.FailAt(0, "%w: it has no value for %q", ErrMismatch, a.NameAt(k))
	}
	if slices.Contains(values, -1) && slices.Contains(values, 0) {
		a.FailAt(0, "the values mix -1 and 0, so they are neither bits nor spins")
	}
	flip := a.Reference && values[len(a.Names)] == 1
	x := make([]bool, len(a.Names))
	for v := range x {
		x[v] = (values[v] == 1) != flip
	}
	return x
}

// state records the objective in a file, and none for anything but a number.
func (a *answer) state(text []byte) {
	a.stated = nil
	d, err := model.ParseDecimal(text)
	if err == nil {
		a.stated = d.Rat()
	}
}

func Digit(value, spin bool) string {
	switch {
	case value:
		return "1"
	case spin:
		return "-1"
	}
	return "0"
}

// ObjectiveComment opens our solutions, and Gurobi's.
const ObjectiveComment = "# Objective value ="
