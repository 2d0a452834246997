// Package format reads and writes models and solutions.
//
// Numbers are read exactly. Where a file has two plausible meanings, reading
// fails with a message that names the flag, and so the field of [Options], that
// settles it. docs/formats.md gives the meaning of each format.
//
// A file passes from decode.go through source.go, which yields its lines, to
// detect.go, and on to the reader that the table of dialects below names. Each
// format has a file of its name, and a second, ending in "write", if it is
// written. The readers of LP, MPS, OPB and QPLIB fill a draft, those of matrices
// end in grid.go, and every writer starts from a sheet. Solutions enter at
// solution.go. The packages under internal undo NumPy's files and Python's
// notation, and rewrite other models as binary and quadratic ones.
package format

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/internal/unpack"
	"uqp-presolve.example/uqp/model"
)

// Sense is the direction of optimization. The zero value leaves it to the file.
type Sense string

// The senses.
const (
	Minimize Sense = "minimize"
	Maximize Sense = "maximize"
)

func senseOf(maximize bool) Sense {
	if maximize {
		return Maximize
	}
	return Minimize
}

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
	// Revision reads a file as an earlier release did, so that the logs and maps
	// of that release still fit it. 0 is the newest. It has no flag: it comes
	// from the JSON in such a record, where its absence means 1.
	Revision int `json:"revision,omitempty"`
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
	if o.Revision < 0 || o.Revision > newestRevision {
		return fmt.Errorf("the reading's revision cannot be %d; this program knows 1 to %d", o.Revision, newestRevision)
	}
	_, err := codePage(o.Encoding)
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
}

// dialect is one file format.
type dialect struct {
	name       string
	title      string
	meaning    string // follows the sense in a description
	extensions []string
	comments   string // the characters that open a comment line
	read       func(*source) *model.Model
	write      func(*sheet) // nil for a format that is only read
	rows       bool         // it can hold constraints
}

func dialects() []dialect {
	const once, twice = "the sum of the entries, each once", "x'Qx, products count twice"
	const cells = "x'Qx, each cell once"
	return []dialect{
		{"lp", "LP", "", []string{".lp"}, `\#`, readLP, writeLP, true},
		{"mps", "MPS", "", []string{".mps"}, "*", readMPS, writeMPS, true},
		{"qplib", "QPLIB", "with each listed quadratic term halved", []string{".qplib"}, "!%#", readQPLIB, writeQPLIB, true},
		{"opb", "OPB", "", []string{".opb"}, "*", readOPB, writeOPB, true},
		{"biqmac", "Biq Mac", twice, []string{".sparse", ".bq", ".qs"}, "#%", readBiqMac, writeBiqMac, false},
		{"orlib", "OR-Library", twice, nil, "#%", readORLibrary, nil, false},
		{"mqlib", "MQLib", twice, nil, "#%", readMQLib, writeMQLib, false},
		{"maxcut", "Max-Cut", "the weight of the cut", []string{".mc"}, "#%", readMaxCut, writeMaxCut, false},
		{"qubo", "qbsolv", once, []string{".qubo"}, "cC#", readQUBO, writeQUBO, false},
		{"coo", "dimod COO", once, []string{".coo"}, "#%", readCOO, writeCOO, false},
		{"dimod", "dimod JSON", "the energy", []string{".json"}, "", readDimod, writeDimod, false},
		{"bqpjson", "bqpjson", "the scaled energy", nil, "", readBQPJSON, nil, false},
		{"mtx", "Matrix Market", "x'Ax over the full matrix", []string{".mtx"}, "%#", readMarket, nil, false},
		{"matrix", "dense matrix", cells, []string{".csv", ".tsv"}, "#%", readMatrix, nil, false},
		{"qaplib", "QAPLIB", "the cost of an assignment", nil, "#%", readQAPLIB, nil, true},
		{"qubist", "Qubist", once, []string{".qh"}, "#%", readQubist, nil, false},
		{"edges", "Max-Cut", "", nil, "#%", readEdges, nil, false},
		{"python", "Python or JSON", once, nil, "#", readPython, nil, false},
		{"numpy", "NumPy", cells, []string{".npy", ".npz"}, "", readNumPy, nil, false},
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

// splitName returns a file's name without folder, extension or a final ".gz" or
// the like, and its extension in lower case.
func splitName(path string) (stem, extension string) {
	stem = filepath.Base(path)
	if extension = filepath.Ext(stem); unpack.IsExtension(extension) {
		stem = strings.TrimSuffix(stem, extension)
		extension = filepath.Ext(stem)
	}
	return strings.TrimSuffix(stem, extension), strings.ToLower(extension)
}

// ByExtension returns the format that a file's name suggests, or "" for none.
// It looks past a final ".gz", ".xz", ".bz2" or ".zst".
func ByExtension(path string) string {
	_, extension := splitName(path)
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
		return nil, Reading{}, harmlessError{err}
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
	defer catch(&err)
	s := open(r, name, o)
	if s.binary == "" && !peek(s, func() bool { return s.nextLine() != nil }) {
		s.failAt(0, "the file is empty")
	}
	if o.Format == "" {
		s.options.Format, s.detected = detect(s), true
	}
	d := lookup(s.options.Format)
	if o.Problem > 1 && d.name != "orlib" {
		s.failAt(0, "--problem %d does not apply: a file in %s format holds one problem", o.Problem, d.title)
	}
	if s.binary != "" && d.name != detect(s) && (d.name != "maxcut" || s.binary == dimodMagic) {
		s.failAt(0, "this is not text, so it is not in %s format; use --format %s", d.title, detect(s))
	}
	s.comments = d.comments
	m := d.read(s)
	s.drain()
	s.checkMarks()
	if o.Vartype != "" && m.Spin != (o.Vartype == "spin") {
		s.failAt(0, "--vartype %s contradicts the file, or its format %s", o.Vartype, d.name)
	}
	if m.Name == "" {
		m.Name, _ = splitName(name)
	}
	s.options.Sense = senseOf(m.Scale.Maximize())
	s.layout.Names, s.layout.Spin = m.Names, m.Spin
	if s.layout.rewriting != nil {
		s.layout.Names = m.Rewriting.Names()
	}
	return m, Reading{Options: s.options, Description: s.describe(d, m), Warnings: s.warnings, Layout: s.layout, Labels: s.labels}, nil
}

func (s *source) describe(d dialect, m *model.Model) string {
	text := cmp.Or(s.title, d.title)
	d.meaning = cmp.Or(s.meaning, d.meaning)
	if d.name == "orlib" {
		text += fmt.Sprint(", problem ", s.options.Problem)
	}
	if s.options.Triangles == "both" {
		d.meaning = strings.Replace(d.meaning, "products count twice", "both triangles listed", 1)
	}
	if s.note != nil {
		d.meaning = fmt.Sprintf("%s + %s times the entries, as its comments say", s.note.offset, s.note.factor)
	}
	text = strings.TrimSpace(fmt.Sprintf("%s: %s %s", text, s.options.Sense, d.meaning))
	if m.Spin {
		text += ", over spins"
	}
	return text
}
