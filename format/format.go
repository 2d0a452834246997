// Package format reads and writes models and solutions.
//
// Numbers are read exactly. Where a file has two plausible meanings, reading
// fails with a message that names the flag, and so the field of [Options], that
// settles it. docs/reference/formats.md gives the meaning of each format.
//
// This package detects a file's format and holds the table of formats. The readers
// and writers are under internal/format, with a package for each family.
package format

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/internal/format/boolean"
	"uqp-presolve.example/uqp/internal/format/draft"
	"uqp-presolve.example/uqp/internal/format/mip"
	"uqp-presolve.example/uqp/internal/format/python"
	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
	"uqp-presolve.example/uqp/internal/format/table"
	"uqp-presolve.example/uqp/internal/numeric/rational"
	"uqp-presolve.example/uqp/model"
)

// Sense is the direction of optimization. The zero value leaves it to the file.
type Sense string

// The senses.
const (
	Minimize Sense = "minimize"
	Maximize Sense = "maximize"
)

// Options settle what a file leaves open. The zero value detects everything.
// Messages call each field by its flag, which is its JSON name, except that
// Sense is --minimize or --maximize.
type Options struct {
	// Format is one of [Names].
	Format string `json:"format,omitempty"`
	// Problem picks one problem, from 1, of an OR-Library file.
	Problem int `json:"problem,omitempty"`
	// Sense applies to formats that state none, and must agree with the others.
	Sense Sense `json:"sense,omitempty"`
	// Vartype is "binary" or "spin", for a matrix or a list of entries that does not say.
	Vartype string `json:"vartype,omitempty"`
	// Decimal is "point" or "comma". The other mark then groups thousands.
	Decimal string `json:"decimal,omitempty"`
	// Encoding is a code page such as "windows-1251".
	Encoding string `json:"encoding,omitempty"`
	// Triangles is "one" when an entry (i, j) of a symmetric matrix also stands
	// for (j, i), and "both" when it stands for itself alone.
	Triangles string `json:"triangles,omitempty"`
	// RowTolerance is how far a row or a bound that holds a computed number may be missed,
	// relative to its largest number. "" is [DefaultRowTolerance], and "0" is exact.
	RowTolerance json.Number `json:"row_tolerance,omitempty"`
	// Carry lets the model be mixed: see [model.Carried]. With [CarryNeeded] it is so only if
	// it would otherwise be refused. With [CarryAlways] it also keeps the columns that would
	// take several bits each, unless they are integers in a product. It has no flag.
	Carry string `json:"carry,omitempty"`
	// EveryPoint keeps each feasible value of a bounded integer, also where one value serves for an optimum.
	EveryPoint bool `json:"every_point,omitempty"`
	// Revision reads a file as an earlier release did, so that the logs and maps
	// of that release still fit it. 0 is the newest. It has no flag: it comes
	// from the JSON in such a record, where its absence means 1.
	Revision int `json:"revision,omitempty"`
}

// The values of [Options.Carry].
const (
	CarryNeeded = scan.CarryNeeded
	CarryAlways = scan.CarryAlways
)

// DefaultRowTolerance is the row tolerance where the options name none.
const DefaultRowTolerance = "1e-9"

// rowTolerance fills in the default, which is exact for the revisions that had none.
func (o Options) rowTolerance() json.Number {
	if o.Revision > 0 && o.Revision < scan.ThirdRevision {
		return cmp.Or(o.RowTolerance, "0")
	}
	return cmp.Or(o.RowTolerance, DefaultRowTolerance)
}

// Validate reports an option that no file could satisfy.
func (o Options) Validate() error {
	for _, option := range []struct {
		flag, value string
		choices     []string
	}{
		{"--format", o.Format, Names()},
		{"the sense", string(o.Sense), []string{string(Minimize), string(Maximize)}},
		{"--vartype", o.Vartype, []string{"binary", "spin"}},
		{"carry", o.Carry, []string{CarryNeeded, CarryAlways}},
		{"--decimal", o.Decimal, []string{"point", "comma"}},
		{"--triangles", o.Triangles, []string{"one", "both"}},
	} {
		if option.value != "" && !slices.Contains(option.choices, option.value) {
			return fmt.Errorf("%s cannot be %q; the choices are %s", option.flag, option.value, strings.Join(option.choices, ", "))
		}
	}
	if o.Problem < 0 {
		return fmt.Errorf("--problem counts from 1, so it cannot be %d", o.Problem)
	}
	if o.Revision < 0 || o.Revision > scan.NewestRevision {
		return fmt.Errorf("the reading's revision cannot be %d; this program knows 1 to %d", o.Revision, scan.NewestRevision)
	}
	if share := rational.Parse(o.rowTolerance()); share == nil || share.Sign() < 0 || share.Cmp(big.NewRat(1, 1)) >= 0 || !json.Valid([]byte(o.rowTolerance())) {
		return fmt.Errorf("--row-tolerance is a number from 0 to below 1, such as 1e-6, not %.40q", o.RowTolerance)
	}
	_, err := scan.CodePage(o.Encoding)
	return err
}

// plainOptions are [Options] without their methods.
type plainOptions Options

// MarshalJSON names the revision and the row tolerance, also where they are the defaults.
func (o Options) MarshalJSON() ([]byte, error) {
	o.Revision, o.RowTolerance = cmp.Or(o.Revision, scan.NewestRevision), o.rowTolerance()
	return json.Marshal(plainOptions(o))
}

// UnmarshalJSON takes a record without a revision for one of the first.
func (o *Options) UnmarshalJSON(text []byte) error {
	o.Revision = scan.FirstRevision
	err := json.Unmarshal(text, (*plainOptions)(o))
	if o.Revision == scan.NewestRevision {
		o.Revision = 0
	}
	if o.RowTolerance == (Options{Revision: o.Revision}).rowTolerance() {
		o.RowTolerance = ""
	}
	return err
}

// Reading says how a file was understood.
type Reading struct {
	// Options read the same content in the same way, whatever its file name.
	Options Options
	// Description is a line such as "Biq Mac: minimize x'Qx, products count twice".
	Description string
	Warnings    []string
	// Layout lets [ReadSolution] read a solution of this very file.
	Layout Layout
	// Labels let [WriteLabelled] give the variables their own labels back.
	Labels Labels

	origin *draft.Origin
	title  string
}

// Labels remembers the type of the label behind each name of a model that was
// read, for [WriteLabelled]. With the zero value, every label is its name.
type Labels struct{ labels scan.Labels }

// dialect is one file format.
type dialect struct {
	name       string
	title      string
	meaning    string // follows the sense in a description
	extensions []string
	comments   string // the characters that open a comment line
	read       func(*scan.Source) *model.Model
	write      func(*sheet.Sheet) // nil for a format that is only read
	rows       bool               // it can hold constraints
}

func dialects() []dialect {
	const once, twice = "the sum of the entries, each once", "x'Qx, products count twice"
	const cells = "x'Qx, each cell once"
	return []dialect{
		{"lp", "LP", "", []string{".lp"}, `\#`, mip.ReadLP, mip.WriteLP, true},
		{"mps", "MPS", "", []string{".mps"}, "*", mip.ReadMPS, mip.WriteMPS, true},
		{"qplib", "QPLIB", "with each listed quadratic term halved", []string{".qplib"}, "!%#", mip.ReadQPLIB, mip.WriteQPLIB, true},
		{"opb", "OPB", "", []string{".opb"}, "*", boolean.ReadOPB, boolean.WriteOPB, true},
		{"wbo", "WBO", "", []string{".wbo"}, "*", boolean.ReadOPB, nil, true},
		{"wcnf", "WCNF", "the weight of the false soft clauses", []string{".wcnf"}, "c", boolean.ReadWCNF, nil, true},
		{"pip", "PIP", "", []string{".pip"}, `\#`, mip.ReadLP, mip.WritePIP, true},
		{"biqcrunch", "BiqCrunch", twice, []string{".bc"}, mip.BiqCrunchComments, mip.ReadBiqCrunch, nil, true},
		{"biqmac", "Biq Mac", twice, []string{".sparse", ".bq", ".qs"}, "#%", table.ReadCounted, table.WriteCounted, false},
		{"orlib", "OR-Library", twice, nil, "#%", table.ReadORLibrary, nil, false},
		{"mqlib", "MQLib", twice, nil, "#%", table.ReadCounted, table.WriteCounted, false},
		{"maxcut", "Max-Cut", "the weight of the cut", []string{".mc"}, "#%", readMaxCut, table.WriteMaxCut, false},
		{"qubo", "qbsolv", once, []string{".qubo"}, "cC#", table.ReadQUBO, table.WriteQUBO, false},
		{"coo", "dimod COO", once, []string{".coo"}, "#%", table.ReadCOO, table.WriteCOO, false},
		{"dimod", "dimod JSON", "the energy", []string{".json"}, "", python.ReadDimod, python.WriteDimod, false},
		{"cqm", "dimod's CQM", "the energy", []string{".cqm"}, "", python.ReadCQM, nil, true},
		{"bqpjson", "bqpjson", "the scaled energy", nil, "", python.ReadBQPJSON, nil, false},
		{"mtx", "Matrix Market", "x'Ax over the full matrix", []string{".mtx"}, "%#", table.ReadMarket, nil, false},
		{"matrix", "dense matrix", cells, []string{".csv", ".tsv"}, "#%", table.ReadMatrix, nil, false},
		{"qaplib", "QAPLIB", "the cost of an assignment", nil, "#%", table.ReadQAPLIB, nil, true},
		{"qubist", "Qubist", once, []string{".qh"}, "#%", table.ReadCounted, nil, false},
		{"edges", "Max-Cut", "", nil, "#%", table.ReadEdges, nil, false},
		{"python", "Python or JSON", once, nil, "#", python.Read, nil, false},
		{"numpy", "NumPy", cells, []string{".npy", ".npz"}, "", python.ReadNumPy, nil, false},
	}
}

func lookup(name string) dialect {
	for _, d := range dialects() {
		if d.name == name {
			return d
		}
	}
	return dialect{}
}

// Names lists the formats that can be read.
func Names() []string {
	var names []string
	for _, d := range dialects() {
		names = append(names, d.name)
	}
	return names
}

// ByExtension returns the format that a file's name suggests, or "" for none.
// It looks past a final ".gz", ".xz", ".bz2" or ".zst".
func ByExtension(path string) string {
	_, extension := scan.SplitName(path)
	for _, d := range dialects() {
		if slices.Contains(d.extensions, extension) {
			return d.name
		}
	}
	return ""
}

// ReadFile reads the model in a file.
func ReadFile(path string, o Options) (*model.Model, Reading, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Reading{}, scan.HarmlessError{Cause: err}
	}
	defer f.Close()
	return Read(f, path, o)
}

// Read reads a model, which may be compressed. The name appears in errors, which
// print as "name:line: cause", and its extension helps to detect the format.
func Read(r io.Reader, name string, o Options) (_ *model.Model, _ Reading, err error) {
	if err := o.Validate(); err != nil {
		return nil, Reading{}, err
	}
	defer scan.Catch(&err)
	s := scan.Open(r, name, scan.Options{
		Format: o.Format, Problem: o.Problem, Sense: scan.Sense(o.Sense), Vartype: o.Vartype,
		Decimal: o.Decimal, Encoding: o.Encoding, Triangles: o.Triangles, Revision: o.Revision, Carry: o.Carry,
		RowTolerance: scan.Exactly(rational.Parse(o.rowTolerance())), EveryPoint: o.EveryPoint,
	})
	if s.Binary == "" && !scan.Peek(s, func() bool { return s.NextLine() != nil }) {
		s.FailAt(0, "the file is empty")
	}
	if o.Format == "" {
		s.Options.Format, s.Detected = detect(s), true
	}
	d := lookup(s.Options.Format)
	if o.Problem > 1 && d.name != "orlib" {
		s.FailAt(0, "--problem %d does not apply: a file in %s format holds one problem", o.Problem, d.title)
	}
	if s.Binary != "" && d.name != detect(s) && (d.name != "maxcut" || detect(s) != "numpy") {
		s.FailAt(0, "this is not text, so it is not in %s format; use --format %s", d.title, detect(s))
	}
	s.Comments = d.comments
	m := d.read(s)
	s.Drain()
	s.CheckMarks()
	if o.Vartype != "" && m.Spin != (o.Vartype == "spin") {
		s.FailAt(0, "--vartype %s contradicts the file, or its format %s", o.Vartype, d.name)
	}
	if m.Name == "" {
		m.Name, _ = scan.SplitName(name)
	}
	s.Options.Sense = scan.SenseOf(m.Scale.Maximize())
	o.Format, o.Problem, o.Sense = s.Options.Format, s.Options.Problem, Sense(s.Options.Sense)
	s.Layout.Names, s.Layout.Spin = m.Names, m.Spin
	if s.Layout.Rewriting != nil {
		s.Layout.Names = m.Rewriting.Names()
	}
	reading := Reading{Options: o, Description: describe(s, d, m), Warnings: s.Warnings, Layout: layoutOf(s.Layout), Labels: Labels{s.Labels}}
	if origin, ok := m.Origin.(*draft.Origin); ok && o.Carry == CarryNeeded && m.Carried == nil && m.Rewriting != nil {
		reading.origin, reading.title = origin, m.Name
	}
	reading.noteCarried(m)
	return m, reading, nil
}

// noteCarried makes the options read the same model again, and lets the layout find its carried columns.
func (r *Reading) noteCarried(m *model.Model) {
	if m.Carried == nil {
		r.Options.Carry = ""
		return
	}
	r.Options.Carry, r.Layout.rewriting = CarryAlways, m.Rewriting
	places := make(map[string]model.Var, len(r.Layout.Names))
	for v, name := range r.Layout.Names {
		places[name] = model.Var(v)
	}
	for _, c := range m.Carried.Columns {
		r.Layout.Carried = append(r.Layout.Carried, places[c.Name])
	}
}

// Mixed returns, for a file that [CarryNeeded] has read into bits, the model and the
// reading that [CarryAlways] gives. The model is nil if that would carry no column.
func (r Reading) Mixed() (*model.Model, Reading) {
	if r.origin == nil {
		return nil, r
	}
	m := r.origin.Mixed()
	if m != nil {
		m.Name, r.origin = r.title, nil
		r.noteCarried(m)
	}
	return m, r
}

func describe(s *scan.Source, d dialect, m *model.Model) string {
	text := cmp.Or(s.Title, d.title)
	d.meaning = cmp.Or(s.Meaning, d.meaning)
	if d.name == "orlib" {
		text += fmt.Sprint(", problem ", s.Options.Problem)
	}
	if s.Options.Triangles == "both" {
		d.meaning = strings.Replace(d.meaning, "products count twice", "both triangles listed", 1)
	}
	if s.Note != nil {
		d.meaning = fmt.Sprintf("%s + %s times the entries, as its comments say", s.Note.Offset, s.Note.Factor)
	}
	text = strings.TrimSpace(fmt.Sprintf("%s: %s %s", text, s.Options.Sense, d.meaning))
	if m.Spin {
		text += ", over spins"
	}
	return text
}

// readMaxCut reads a graph, in whichever family it was saved.
func readMaxCut(s *scan.Source) *model.Model {
	switch {
	case s.Binary != "":
		return python.ReadNumPy(s)
	case s.Since(scan.SecondRevision) && scan.Peek(s, func() bool { return python.Opens(s.NextLine()) }):
		return python.Read(s)
	}
	return table.ReadGraph(s)
}
