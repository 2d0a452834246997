package format

// The solution files of MIP and pseudo-Boolean solvers. Several print values
// even when they have no feasible point, so each reader checks the status first.

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

// until returns the first line that starts with a prefix, less that prefix.
func (a *answer) until(prefix string) []byte {
	for line := a.nextLine(); line != nil; line = a.nextLine() {
		if rest, ok := bytes.CutPrefix(trimLeft(line), []byte(prefix)); ok {
			return bytes.TrimSpace(rest)
		}
	}
	a.fail("the file ends before %q", prefix)
	return nil
}

// atLeast returns the words of the next line.
func (a *answer) atLeast(count int) [][]byte {
	line := a.nextLine()
	if line == nil {
		a.fail("the file ends before the last value")
	}
	return a.split(line, count)
}

func (a *answer) split(line []byte, count int) [][]byte {
	words := a.words(line)
	if len(words) < count {
		a.fail("expected a column and its value, found %s", quote(line))
	}
	return words
}

func (a *answer) readHiGHS() bool {
	a.nextLine()
	status := bytes.Clone(a.nextLine())
	if a.until("# Primal solution values"); !is(bytes.TrimSpace(a.nextLine()), "Feasible") {
		a.reject(status)
	}
	a.state(bytes.TrimPrefix(peek(a.source, func() []byte { return bytes.Clone(bytes.TrimSpace(a.nextLine())) }), []byte("Objective ")))
	size, style, _ := bytes.Cut(a.until("# Columns"), []byte(" "))
	size, negative := bytes.CutPrefix(size, []byte("-"))
	sparse := negative || string(size) == "0" || is(style, "sparse")
	count := 0
	if sparse {
		count = a.count(size, maxVariables, "variables")
	} else {
		count = a.checkColumns(size)
	}
	for range count {
		words := a.atLeast(2)
		a.setName(words[0], words[1])
	}
	return sparse
}

// readHiGHSOld reads the style "old raw", which has no names and no status.
func (a *answer) readHiGHSOld() bool {
	count := a.checkColumns(a.atLeast(1)[0])
	if !is(a.atLeast(1)[0], "T") {
		a.reject([]byte("no primal solution"))
	}
	a.until("Columns")
	for k := range count {
		a.setColumn(k, a.atLeast(1)[0])
	}
	return false
}

// readHiGHSTable reads the style "pretty", whose status comes last. A value
// ends in the same place as the heading "Primal".
func (a *answer) readHiGHSTable() bool {
	status := peek(a.source, func() []byte { return bytes.Clone(a.until("Model status:")) })
	if !is(status, "Optimal") && !bytes.Contains(status, []byte("reached")) {
		a.reject(status)
	}
	a.nextLine()
	end := bytes.Index(a.nextLine(), []byte("Primal")) + len("Primal")
	for line := a.nextLine(); line != nil && !is(bytes.TrimSpace(line), "Rows"); line = a.nextLine() {
		if len(line) <= end || line[end-1] == ' ' {
			a.reject(status)
		}
		words := a.split(line, 2)
		a.setName(words[len(words)-1], line[bytes.LastIndexByte(line[:end], ' ')+1:end])
	}
	for line := a.nextLine(); line != nil; line = a.nextLine() {
		if value, ok := bytes.CutPrefix(line, []byte("Objective value:")); ok {
			a.state(bytes.TrimSpace(value))
		}
	}
	return false
}

func (a *answer) readSCIP() bool {
	line := a.nextLine()
	status := bytes.Clone(line)
	if rest, ok := bytes.CutPrefix(status, []byte("solution status:")); ok {
		status, line = rest, a.nextLine()
	}
	if !bytes.HasPrefix(trimLeft(line), []byte("objective value:")) || bytes.Contains(status, []byte("infeasible")) {
		a.reject(status)
	}
	a.state(bytes.TrimSpace(bytes.TrimPrefix(trimLeft(line), []byte("objective value:"))))
	for line = a.nextLine(); line != nil; line = a.nextLine() {
		words := a.split(line, 2)
		a.setName(words[0], words[1])
	}
	return true
}

func (a *answer) readCBC() bool {
	status, objective, _ := bytes.Cut(bytes.TrimSpace(a.nextLine()), []byte(" - objective value"))
	stopped := bytes.HasPrefix(status, []byte("Stopped")) && !bytes.Contains(status, []byte("no integer")) &&
		!bytes.Contains(objective, []byte("e+50")) && len(objective) < 50 // 1e50 stands for no point
	if !stopped && !bytes.HasPrefix(status, []byte("Optimal")) && !is(status, "Start") {
		a.reject(status)
	}
	if !is(status, "Start") {
		a.state(bytes.TrimSpace(objective))
	}
	next := func() [][]byte {
		if line := a.nextLine(); line != nil {
			return a.split(bytes.TrimPrefix(trimLeft(line), []byte("**")), 3)
		}
		return nil
	}
	rows := peek(a.source, func() int { // when rows come first, the index starts again
		for count, last := 0, -1; ; count++ {
			words := next()
			if words == nil {
				return 0
			}
			index := int(a.index(words[0], 0, maxTerms))
			if index <= last {
				return count
			}
			last = index
		}
	})
	for words := next(); words != nil; words = next() {
		if rows--; rows < 0 {
			a.setName(words[1], words[2])
		}
	}
	return true
}

// readGLPK reads the file of glpsol -w, which has column numbers and no names.
func (a *answer) readGLPK() bool {
	a.comments = "c"
	words := a.atLeast(5)
	at := 2
	if is(words[1], "bas") {
		at = 3
	}
	switch {
	case is(words[4], "n"):
		a.reject([]byte("infeasible"))
	case !is(words[4], "o", "f"):
		a.reject([]byte("undefined"))
	}
	a.checkColumns(words[3])
	a.state(words[len(words)-1])
	for words = a.atLeast(3); !is(words[0], "e"); words = a.atLeast(3) {
		if is(words[0], "j") && len(words) > at {
			a.setColumn(int(a.index(words[1], 1, len(a.values))), words[at])
		}
	}
	return false
}

// readGLPKReport reads the file of glpsol -o.
func (a *answer) readGLPKReport() bool {
	size, _, _ := bytes.Cut(bytes.Clone(a.until("Columns:")), []byte(" "))
	if status := a.until("Status:"); !is(status, "INTEGER OPTIMAL", "INTEGER NON-OPTIMAL", "OPTIMAL", "FEASIBLE") {
		a.reject(status)
	}
	count := a.checkColumns(size)
	_, objective, _ := bytes.Cut(peek(a.source, a.nextLine), []byte("= "))
	objective, _, _ = bytes.Cut(objective, []byte(" "))
	a.state(objective)
	a.until("No. Column name")
	a.nextLine()
	for range count {
		words := a.atLeast(2)
		name := bytes.Clone(words[1])
		if words = words[2:]; len(words) == 0 { // a long name has a line to itself
			words = a.atLeast(1)
		}
		at := slices.IndexFunc(words, isNumber)
		if at < 0 {
			a.fail("expected a value for %s", quote(name))
		}
		a.setName(name, words[at])
	}
	return false
}

// readCPLEX reads the first solution of a CPLEX XML file.
func (a *answer) readCPLEX() (zerosOmitted bool) {
	decoder := xml.NewDecoder(bytes.NewReader(a.rest()))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // decoded already
	for depth := 0; ; {
		token, err := decoder.Token()
		a.line, _ = decoder.InputPos()
		if e, ok := errors.AsType[*xml.SyntaxError](err); ok {
			a.fail("invalid XML: %s", e.Msg)
		} else if err != nil {
			a.fail("%w: it has no CPLEXSolution", ErrNoSolution)
		}
		switch element := token.(type) {
		case xml.StartElement:
			depth++
			a.limit(depth, maxNesting, "levels of nesting")
			zerosOmitted = a.readElement(element) || zerosOmitted
		case xml.EndElement:
			depth--
			if element.Name.Local == "CPLEXSolution" {
				return zerosOmitted
			}
		}
	}
}

// readElement reports whether the element says that zeros are left out.
func (a *answer) readElement(element xml.StartElement) bool {
	attribute := func(name string) []byte {
		for _, attr := range element.Attr {
			if attr.Name.Local == name {
				return []byte(attr.Value)
			}
		}
		return nil
	}
	switch element.Name.Local {
	case "header":
		status := attribute("solutionStatusString")
		if strings.Contains(string(status), "infeasible") || string(attribute("primalFeasible")) == "0" {
			a.reject(status)
		}
		a.state(attribute("objectiveValue"))
		return is(attribute("writeLevel"), "3", "4")
	case "variable":
		a.setName(attribute("name"), attribute("value"))
	}
	return false
}

// readCompetition reads the "s" and "v" lines of a pseudo-Boolean or SAT solver.
func (a *answer) readCompetition() bool {
	for line := a.nextLine(); line != nil; line = a.nextLine() {
		words := a.words(line)
		if len(words) > 1 && is(words[0], "s") && !is(words[1], "OPTIMUM", "SATISFIABLE") {
			a.reject(words[1])
		}
		if len(words) == 2 && is(words[0], "o") {
			a.state(words[1])
		}
		if !is(words[0], "v") {
			continue
		}
		for _, literal := range words[1:] {
			if name := bytes.TrimLeft(literal, "-~"); !is(literal, "0") {
				a.setName(name, []byte(digit(len(name) == len(literal), false)))
			}
		}
	}
	return false
}
