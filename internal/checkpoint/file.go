package checkpoint

// The file is four lines of JSON: a header, the problem, the state, and a checksum
// of those three. One wrong digit could close a node that holds the optimum, and
// nothing else would show it.

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/big"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/checkpoint/frontier"
	"uqp-presolve.example/uqp/model"
)

const (
	fileFormat  = "uqp-presolve checkpoint"
	fileVersion = 1
	fileLines   = 4
	// labelBytes is how far into a file its format is named.
	labelBytes = 100
	// Once a file has so many bytes of warm states, the other nodes go without.
	mostWarmBytes = 8 << 20
)

type label struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type headerJSON struct {
	label
	Fingerprint string         `json:"fingerprint"`
	Reading     format.Options `json:"reading"`
}

type footerJSON struct {
	Checksum string `json:"sha256"`
}

type stateJSON struct {
	Point      *string     `json:"point,omitempty"`
	Bound      *big.Rat    `json:"bound,omitempty"`
	Verdict    Verdict     `json:"verdict,omitempty"`
	Methods    []string    `json:"methods,omitempty"`
	Components []knownJSON `json:"components,omitempty"`
	Shares     []shareJSON `json:"shares"`
	// Each path is the number of the one before it, and then a variable and a literal for each tie.
	Paths [][]int32 `json:"paths,omitempty"`
	Warm  [][]byte  `json:"warm,omitempty"`
}

// encoder lists each path and each warm state once. Their numbers count from 1.
type encoder struct {
	stateJSON
	paths     map[*frontier.Path]int32
	warms     map[bound.Portable]int
	warmBytes int
}

type knownJSON struct {
	Best  *string `json:"best,omitempty"`
	Value *int64  `json:"value,omitempty"`
	Bound int64   `json:"bound"`
}

type shareJSON struct {
	Place []step     `json:"place,omitempty"`
	Nodes int64      `json:"nodes"`
	Open  []restJSON `json:"open,omitempty"`
}

type restJSON struct {
	Component int        `json:"component"`
	Floor     *int64     `json:"floor,omitempty"`
	Trees     []treeJSON `json:"trees,omitempty"`
}

type treeJSON struct {
	Method string     `json:"method"`
	Nodes  [][4]int64 `json:"nodes"` // the number of the path, the bound, the depth and the number of the warm state
}

// Write saves the checkpoint.
func (c *Checkpoint) Write(w io.Writer) error {
	header, err := json.Marshal(headerJSON{label{fileFormat, fileVersion}, c.Fingerprint, c.Reading})
	if err != nil {
		return err
	}
	state, err := json.Marshal(c.state())
	if err != nil {
		return err
	}
	lines := [][]byte{header, c.Problem.encoded(), state}
	footer, err := json.Marshal(footerJSON{checksum(lines)})
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	for _, line := range append(lines, footer) {
		buffered.Write(line)
		buffered.WriteByte('\n')
	}
	return buffered.Flush()
}

// checksum takes each line with one line feed, however it was ended.
func checksum(lines [][]byte) string {
	hash := sha256.New()
	for _, line := range lines {
		hash.Write(line)
		hash.Write([]byte{'\n'})
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (c *Checkpoint) state() *stateJSON {
	out := &encoder{paths: map[*frontier.Path]int32{nil: 0}, warms: map[bound.Portable]int{nil: 0}}
	out.stateJSON = stateJSON{Point: encodePoint(c.Original.Point), Bound: c.Original.Bound, Verdict: c.Original.Verdict, Methods: c.Methods}
	for _, k := range c.known {
		out.Components = append(out.Components, knownJSON{encodePoint(k.best), unlessInfinite(k.value), k.bound})
	}
	for _, s := range c.shares {
		written := shareJSON{Place: s.place, Nodes: s.nodes}
		for _, k := range slices.Sorted(maps.Keys(s.rests)) {
			written.Open = append(written.Open, out.encodeRest(k, s.rests[k]))
		}
		out.Shares = append(out.Shares, written)
	}
	return &out.stateJSON
}

func (e *encoder) encodeRest(component int, rest frontier.Rest) restJSON {
	out := restJSON{Component: component, Floor: unlessInfinite(rest.Floor)}
	for _, t := range rest.Trees {
		nodes := make([][4]int64, len(t.Nodes))
		for k, n := range t.Nodes {
			nodes[k] = [4]int64{int64(e.pathNumber(n.Path)), n.Bound, int64(n.Depth), int64(e.warmNumber(n.Warm))}
		}
		out.Trees = append(out.Trees, treeJSON{t.Method, nodes})
	}
	return out
}

func (e *encoder) pathNumber(p *frontier.Path) int32 {
	if number, listed := e.paths[p]; listed {
		return number
	}
	flat := []int32{e.pathNumber(p.Before)}
	for _, t := range p.Ties {
		flat = append(flat, int32(t.Var), int32(t.To))
	}
	e.Paths = append(e.Paths, flat)
	e.paths[p] = int32(len(e.Paths))
	return e.paths[p]
}

func (e *encoder) warmNumber(w bound.Portable) int {
	if _, listed := e.warms[w]; !listed && e.warmBytes < mostWarmBytes {
		data := w.Encode()
		e.Warm = append(e.Warm, data)
		e.warms[w] = len(e.Warm)
		e.warmBytes += len(data)
	}
	return e.warms[w]
}

func unlessInfinite(value int64) *int64 {
	if value == bound.Infinite {
		return nil
	}
	return &value
}

func orInfinite(value *int64) int64 {
	if value == nil {
		return bound.Infinite
	}
	return *value
}

func encodePoint(x []bool) *string {
	if x == nil {
		return nil
	}
	digits := bytes.Repeat([]byte{'0'}, len(x))
	for v, one := range x {
		if one {
			digits[v] = '1'
		}
	}
	return new(string(digits))
}

func decodePoint(digits *string, variables int) (x []bool, ok bool) {
	if digits == nil {
		return nil, true
	}
	x = make([]bool, len(*digits))
	for v := range x {
		x[v] = (*digits)[v] == '1'
	}
	return x, len(x) == variables && strings.Trim(*digits, "01") == ""
}

// Read reads a saved checkpoint. The name appears in errors.
func Read(r io.Reader, name string) (*Checkpoint, error) {
	buffered := bufio.NewReader(r)
	if start, _ := buffered.Peek(labelBytes); !bytes.Contains(start, []byte(`"`+fileFormat+`"`)) {
		return nil, fmt.Errorf("%s:1: this is not a checkpoint; solve --checkpoint writes one", name)
	}
	text, err := io.ReadAll(buffered)
	if err != nil {
		return nil, fmt.Errorf("%s: the checkpoint cannot be read: %w", name, err)
	}
	lines := bytes.SplitN(bytes.TrimSpace(text), []byte("\n"), fileLines)
	for k, line := range lines {
		lines[k] = bytes.TrimSuffix(line, []byte("\r"))
	}
	var named label
	if json.Unmarshal(lines[0], &named) == nil && (named.Version < 1 || named.Version > fileVersion) {
		return nil, fmt.Errorf("%s:1: the checkpoint has format version %d, and this program reads version %d", name, named.Version, fileVersion)
	}
	var footer footerJSON
	if len(lines) < fileLines || json.Unmarshal(lines[fileLines-1], &footer) != nil {
		return nil, fmt.Errorf("%s:%d: the checkpoint is damaged or cut short", name, len(lines))
	}
	if footer.Checksum != checksum(lines[:fileLines-1]) {
		return nil, fmt.Errorf("%s:%d: the checkpoint is damaged: its checksum does not match", name, fileLines)
	}
	c := &Checkpoint{Name: name}
	for k, decode := range []func([]byte) error{c.readHeader, c.readProblem, c.readState} {
		if err := decode(lines[k]); err != nil {
			return nil, fmt.Errorf("%s:%d: the checkpoint is damaged: %w", name, k+1, err)
		}
	}
	return c, nil
}

// decodeAll refuses a key that it does not know, which might have held open nodes.
func decodeAll(line []byte, value any) error {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	return decoder.Decode(value)
}

func (c *Checkpoint) readHeader(line []byte) error {
	var header headerJSON
	if err := json.Unmarshal(line, &header); err != nil {
		return err
	}
	c.Fingerprint, c.Reading = header.Fingerprint, header.Reading
	return c.Reading.Validate()
}

func (c *Checkpoint) readProblem(line []byte) (err error) {
	c.Problem, err = decodeProblem(bytes.Clone(line))
	return err
}

var errState = errors.New("its points and nodes do not fit its model")

func (c *Checkpoint) readState(line []byte) error {
	var in stateJSON
	if err := decodeAll(line, &in); err != nil {
		return err
	}
	c.Methods = in.Methods
	if !c.readKnowledge(&in) || len(in.Components) != len(c.Problem.Components) || len(in.Shares) == 0 {
		return errState
	}
	c.known = make([]known, len(in.Components))
	for k, saved := range in.Components {
		best, ok := decodePoint(saved.Best, len(c.Problem.Components[k]))
		c.known[k] = known{best, orInfinite(saved.Value), saved.Bound}
		if !ok || (best == nil) != (saved.Value == nil) || saved.Bound > c.known[k].value {
			return errState
		}
	}
	paths, ok := decodePaths(in.Paths)
	warms := []bound.Portable{nil}
	for _, data := range in.Warm {
		warms = append(warms, &bound.Saved{Data: data})
	}
	for k := 0; ok && k < len(in.Shares); k++ {
		ok = c.readShare(in.Shares[k], paths, warms)
	}
	if !ok {
		return errState
	}
	return nil
}

func (c *Checkpoint) readKnowledge(in *stateJSON) bool {
	point, ok := decodePoint(in.Point, c.Problem.Map.Variables())
	c.Original = Knowledge{point, in.Bound, in.Verdict}
	ok = ok && (in.Bound == nil || decimals(in.Bound))
	return ok && (in.Verdict == "" || in.Verdict == Infeasible || in.Verdict == Optimal && point != nil && in.Bound != nil)
}

// numberedPath is a path with the number of variables that its component must have.
type numberedPath struct {
	*frontier.Path
	variables int
}

func decodePaths(flat [][]int32) (paths []numberedPath, ok bool) {
	paths = make([]numberedPath, 1, 1+len(flat))
	for _, numbers := range flat {
		if len(numbers)%2 == 0 || numbers[0] < 0 || int(numbers[0]) >= len(paths) {
			return nil, false
		}
		before := paths[numbers[0]]
		p := numberedPath{&frontier.Path{Before: before.Path}, before.variables}
		for pair := range slices.Chunk(numbers[1:], 2) {
			t := model.Tie{Var: model.Var(pair[0]), To: model.Lit(pair[1])}
			if t.Var < 0 || t.To < model.True {
				return nil, false
			}
			p.Ties, p.variables = append(p.Ties, t), max(p.variables, int(t.Var)+1, int(t.To.Var())+1)
		}
		paths = append(paths, p)
	}
	return paths, true
}

func (c *Checkpoint) readShare(in shareJSON, paths []numberedPath, warms []bound.Portable) bool {
	s := share{place: in.Place, nodes: in.Nodes, rests: map[int]frontier.Rest{}}
	for _, open := range in.Open {
		if _, twice := s.rests[open.Component]; twice || open.Component < 0 || open.Component >= len(c.known) {
			return false
		}
		rest, ok := decodeRest(open, paths, warms, len(c.Problem.Components[open.Component]))
		if !ok {
			return false
		}
		s.rests[open.Component] = rest
	}
	c.shares = append(c.shares, s)
	return !slices.ContainsFunc(in.Place, func(s step) bool { return s.Part < 1 || s.Part > s.Of || s.Of > MostParts })
}

func decodeRest(in restJSON, paths []numberedPath, warms []bound.Portable, variables int) (rest frontier.Rest, ok bool) {
	rest.Floor = orInfinite(in.Floor)
	for _, t := range in.Trees {
		tree := frontier.Tree{Method: t.Method}
		for _, n := range t.Nodes {
			if n[0] < 0 || n[0] >= int64(len(paths)) || paths[n[0]].variables > variables || n[3] < 0 || n[3] >= int64(len(warms)) {
				return rest, false
			}
			tree.Nodes = append(tree.Nodes, frontier.Node{Path: paths[n[0]].Path, Bound: n[1], Depth: int(n[2]), Warm: warms[n[3]]})
		}
		if len(tree.Nodes) == 0 {
			return rest, false
		}
		rest.Trees = append(rest.Trees, tree)
	}
	return rest, true
}
