package uqp

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/model"
)

// Map leads from a solution of an exported file back to the original model.
type Map struct {
	// Reading is how the original model's file was read.
	Reading format.Options
	// Layout relates the columns of the exported file to the reduced model.
	Layout format.Layout

	fingerprint string
	undo        *fixation.Map
	point       []bool // of the reduced model; it is not saved
	known       knowledge
}

var errEmptyMap = errors.New("the map comes neither from Export.Write nor from ReadMap")

// What a map file calls its layout.
const (
	mapFormat  = "uqp-presolve map"
	mapVersion = 2 // each version only adds to the one before
)

type mapLabel struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// mapFile is described in docs/log.md.
type mapFile struct {
	mapLabel
	Fingerprint string         `json:"fingerprint"`
	Reading     format.Options `json:"reading"`
	Layout      format.Layout  `json:"written"`
	Reduction   *fixation.Map  `json:"reduction"`
	knowledge
}

// Write saves the map as JSON.
func (m *Map) Write(w io.Writer) error {
	if m.undo == nil {
		return errEmptyMap
	}
	return json.NewEncoder(w).Encode(mapFile{mapLabel{mapFormat, mapVersion}, m.fingerprint, m.Reading, m.Layout, m.undo, m.known})
}

// Start returns the best point known of the exported model, for
// [format.WriteStart]. It is nil when there is none, and in a map that was read.
func (m *Map) Start() []bool { return m.point }

// ReadMap reads a saved map. The name appears in errors.
func ReadMap(r io.Reader, name string) (*Map, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var file mapFile
	if err = json.Unmarshal(text, &file); err != nil {
		_ = json.Unmarshal(text, &file.mapLabel) // a later version may fail anywhere else
	}
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax) && bytes.Contains(text[:min(len(text), 100)], []byte(mapFormat)):
		return nil, fmt.Errorf("%s:%d: the map is damaged or cut short: %w", name, 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
	case file.Format != mapFormat:
		return nil, fmt.Errorf("%s:1: this is not a map; -o writes one beside its output", name)
	case file.Version < 1 || file.Version > mapVersion:
		return nil, fmt.Errorf("%s:1: the map has format version %d, and this program reads versions 1 to %d", name, file.Version, mapVersion)
	case err == nil:
		err = file.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s:1: the map is damaged: %w", name, err)
	}
	return &Map{Reading: file.Reading, Layout: file.Layout, fingerprint: file.Fingerprint, undo: file.Reduction, known: file.knowledge}, nil
}

func (f *mapFile) validate() error {
	w := &f.Layout
	columns := len(w.Names) + len(w.Helpers)
	if f.Reduction == nil || len(f.Reduction.Kept()) != len(w.Names) {
		return errors.New("it does not name each variable of the reduced model")
	}
	if w.Order != nil && len(w.Order) != columns || w.Reference && len(w.Helpers) != 1 ||
		slices.ContainsFunc(w.Order, func(v model.Var) bool { return v < 0 || int(v) >= columns }) {
		return errors.New("its columns do not add up")
	}
	return errors.Join(f.knowledge.validate(f.Reduction.Variables()), f.Reading.Validate())
}

// Postsolve reads a solver's answer for an exported file, maps it back, and
// checks and evaluates it on the original model. The name appears in errors,
// which wrap those of [format.ReadSolution]. The solution has warnings if the file
// states another objective than its point has, or if presolve knew a better point.
func Postsolve(original *model.Model, m *Map, solution io.Reader, name string) (*Solution, error) {
	original, err := original.Normalized()
	if err != nil {
		return nil, err
	} else if m == nil || m.undo == nil {
		return nil, errEmptyMap
	} else if len(m.Layout.Names) != len(m.undo.Kept()) {
		return nil, errors.New("the layout of the map does not name each variable of the reduced model")
	}
	if m.fingerprint != original.Fingerprint() || m.undo.Variables() != original.Len() {
		return nil, errors.New("the map was made for another model; give the original, not the reduced one")
	}
	answer, err := format.ReadAnswer(solution, name, m.Layout)
	if err != nil {
		return nil, err
	}
	s, err := evaluate(original, m.undo.Expand(answer.Point))
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %w", name, format.ErrMismatch, err)
	}
	s.Warnings = m.doubts(original, answer, s)
	return s, nil
}
