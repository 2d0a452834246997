// Package record writes the log of a search, which package proof checks. docs/reference/proof.md describes the file.
package record

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"sync/atomic"
	"syscall"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

const (
	format  = "uqp-presolve search"
	version = 3
	// waitingLines may be on their way to the file.
	waitingLines = 64
	bufferBytes  = 1 << 16
)

// Node names a region in a log, for as long as that has not ended. It is never 0.
type Node int64

// Claim is a bound with its evidence. The zero value claims nothing.
type Claim struct {
	*bound.Evidence
	Bound int64
}

type header struct {
	Format   string      `json:"format"`
	Version  int         `json:"version"`
	Model    string      `json:"model"`
	Origin   string      `json:"origin,omitempty"`
	Mirrored []model.Var `json:"mirrored,omitempty"`
}

type step struct {
	Node        Node           `json:"node,omitempty"`
	Lemmas      Node           `json:"lemmas,omitempty"`
	Root        *model.Var     `json:"root,omitempty"`
	Split       []model.Lit    `json:"split,omitempty"`
	Other       Node           `json:"other,omitempty"`
	Ties        [][2]model.Lit `json:"ties,omitempty"`
	Open        bool           `json:"open,omitempty"`
	By          string         `json:"by,omitempty"`
	Bound       int64          `json:"bound,omitempty"`
	Certificate any            `json:"certificate,omitempty"`
}

type end struct {
	Point      *string `json:"point,omitempty"`
	Bound      string  `json:"bound,omitempty"`
	Infeasible bool    `json:"infeasible,omitempty"`
}

// Log is safe for concurrent use. Its lines are encoded and written beside the search.
type Log struct {
	lines  chan any
	nodes  atomic.Int64
	failed atomic.Bool
	done   chan error
}

// New begins the log of a search of m, in which the mirrored variables are fixed to 0. Its
// objective was rounded down from the origin, unless that is nil. The caller must close it.
func New(out io.Writer, m *model.Model, origin []bool, mirrored []model.Var) *Log {
	l := NewBare(out)
	l.lines <- header{format, version, m.Fingerprint(), digitsOf(origin), mirrored}
	return l
}

// NewBare begins a log without a first line, which is to be abandoned. If out is nil, it goes nowhere.
func NewBare(out io.Writer) *Log {
	l := &Log{lines: make(chan any, waitingLines), done: make(chan error, 1)}
	go func() { l.done <- l.write(out) }()
	return l
}

func (l *Log) write(to io.Writer) (err error) {
	out := bufio.NewWriterSize(to, bufferBytes)
	encoder := json.NewEncoder(out)
	for line := range l.lines {
		if done, isPause := line.(chan bool); isPause {
			err = cmp.Or(err, out.Flush(), synced(to))
			done <- err == nil
		} else if err == nil && to != nil {
			err = encoder.Encode(line)
		}
		l.failed.Store(err != nil)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// synced puts what was written on the disk, if it goes to one. A pipe says that the request is invalid.
func synced(to io.Writer) error {
	file, isFile := to.(interface{ Sync() error })
	if !isFile {
		return nil
	} else if err := file.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// Failed reports whether Close will return an error, so that the search is in vain.
func (l *Log) Failed() bool { return l.failed.Load() }

// Root begins a node of the component that has the given lowest variable.
func (l *Log) Root(component model.Var, region []model.Tie) Node {
	n := Node(l.nodes.Add(1))
	l.lines <- step{Node: n, Root: &component, Ties: pairs(region)}
	return n
}

// Lemmas begins a derivation in a component. The function that it returns takes its batches, and keeps them.
func (l *Log) Lemmas(component model.Var) func(batch []byte, bound int64) {
	name := Node(l.nodes.Add(1))
	return func(batch []byte, bound int64) {
		l.lines <- step{Lemmas: name, Root: &component, Bound: bound, Certificate: batch}
	}
}

// Split imposes a tie on n, and returns the node that has its opposite.
func (l *Log) Split(n Node, t model.Tie) Node {
	other := Node(l.nodes.Add(1))
	l.lines <- step{Node: n, Split: []model.Lit{t.Var.Lit(true), t.To}, Other: other}
	return other
}

// Narrow imposes ties that hold at every optimum of n below the bound of the claim.
func (l *Log) Narrow(n Node, ties []model.Tie, why Claim) {
	if len(ties) > 0 {
		l.lines <- why.add(step{Node: n, Ties: pairs(ties)})
	}
}

// End ends n with a claim about all of it. If it is open, another run may take it up.
func (l *Log) End(n Node, why Claim, isOpen bool) { l.lines <- why.add(step{Node: n, Open: isOpen}) }

func (c Claim) add(s step) step {
	if c.Evidence != nil {
		s.By, s.Bound, s.Certificate = c.By, c.Bound, c.Certificate
	}
	return s
}

func pairs(ties []model.Tie) (list [][2]model.Lit) {
	for _, t := range ties {
		list = append(list, [2]model.Lit{t.Var.Lit(true), t.To})
	}
	return list
}

// Close ends the log with what the run reports: a point of the original model or nil, and
// a bound in the user's sense and units, which is nil if there is no feasible point.
func (l *Log) Close(point []bool, proved *big.Rat) error {
	l.lines <- map[string]end{"end": endOf(point, proved)}
	return l.Abandon()
}

// Save is Close for a run that goes on. The function that it returns waits until the log is on the disk, and reports whether it is.
func (l *Log) Save(point []bool, proved *big.Rat) func() bool {
	done := make(chan bool, 1)
	l.lines <- map[string]end{"saved": endOf(point, proved)}
	l.lines <- done
	return func() bool { return <-done }
}

func endOf(point []bool, proved *big.Rat) end {
	last := end{Infeasible: proved == nil}
	if proved != nil {
		last.Bound = proved.RatString()
	}
	if point != nil {
		last.Point = new(digitsOf(point))
	}
	return last
}

func digitsOf(point []bool) string {
	digits := make([]byte, len(point))
	for v, value := range point {
		if digits[v] = '0'; value {
			digits[v] = '1'
		}
	}
	return string(digits)
}

// Abandon leaves the log without its closing record.
func (l *Log) Abandon() error {
	close(l.lines)
	return <-l.done
}
