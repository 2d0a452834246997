package format

// Solutions with no status: names with values, or values in the variables' order.

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
)

// readJSON reads our own output, or a bare object of names and values.
func (a *answer) readJSON() bool {
	a.spins = true
	var object map[string]json.RawMessage
	a.decodeJSON(&object)
	if inner := object["solution"]; bytes.HasPrefix(inner, []byte("{")) {
		object = nil
		json.Unmarshal(inner, &object)
	} else if status := object["status"]; bytes.HasPrefix(status, []byte(`"`)) {
		a.reject(bytes.Trim(status, `"`))
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		a.setName([]byte(name), object[name])
	}
	return false
}

// readQbsolv reads the bit string under qbsolv's first line.
func (a *answer) readQbsolv() bool {
	a.nextLine()
	a.setAll(a.atLeast(1))
	return false
}

// cutPair splits a line at the separator before its last field. Names may hold
// blanks and commas.
func (a *answer) cutPair(line []byte) (name, value []byte) {
	const separators = " \t,;:="
	line = bytes.Trim(line, " \t,;")
	at := bytes.LastIndexAny(line, separators)
	if before := bytes.LastIndexAny(line[:max(at, 0)], " \t;"); before > 0 && line[at] == ',' && isNumber(line[before+1:]) && isDigit(line[at-1]) {
		if !a.knows(line[:at]) {
			at = before // a decimal comma
		}
	}
	if at < 0 {
		return nil, line
	}
	name, value = line[:at], bytes.Trim(line[at+1:], `"`)
	if !a.knows(name) {
		name = bytes.Trim(bytes.TrimRight(name, separators), `"'`)
	}
	return name, value
}

// nextEntry returns the next line that is not a comment. A variable's name may
// start like one.
func (a *answer) nextEntry() []byte {
	for line := a.nextLine(); line != nil; line = a.nextLine() {
		name, _ := a.cutPair(line)
		if text := bytes.Trim(line, " \t,;"); len(text) > 0 && (text[0] != '#' || a.knows(name)) {
			return line
		}
	}
	return nil
}

func splitValues(line []byte) [][]byte {
	return bytes.FieldsFunc(line, func(r rune) bool { return r <= ' ' || bytes.ContainsRune([]byte(`,;[]()"'`), r) })
}

func (a *answer) readList() bool {
	a.spins = true
	if !peek(a.source, a.isBareList) {
		return a.readPairs()
	}
	var values [][]byte
	for line := a.nextEntry(); line != nil; line = a.nextEntry() {
		values = append(values, splitValues(bytes.Clone(line))...)
	}
	if len(values) == 0 && a.needed() > 0 {
		a.fail("%w: it gives no variable a value", ErrNoSolution)
	}
	a.setAll(values)
	return false
}

// isBareList reports whether the file holds values only. Lines of two numbers
// are an index and a value, unless that would be too few.
func (a *answer) isBareList() bool {
	count, pairs := 0, true
	for line := a.nextEntry(); line != nil; line = a.nextEntry() {
		values := splitValues(line)
		for _, value := range values {
			if !isNumber(value) && !is(value, "true", "false") && len(bytes.Trim(value, "+-")) > 0 {
				return false
			}
		}
		count, pairs = count+len(values), pairs && len(values) == 2
		if count > 2*len(a.values) {
			break
		}
	}
	return !pairs || count != 2*a.needed()
}

// setAll takes a value for each variable, or one string of bits or signs.
func (a *answer) setAll(values [][]byte) {
	if len(values) != a.needed() || len(values) == 1 && !isNumber(values[0]) {
		if text := bytes.Join(values, nil); len(bytes.Trim(text, "01")) == 0 || len(bytes.Trim(text, "+-")) == 0 {
			values = values[:0]
			for _, c := range text {
				values = append(values, []byte(digit(c == '1' || c == '+', false)))
			}
		}
	}
	if len(values) != a.needed() {
		a.fail("%w: it has %d values, and the model has %d variables", ErrMismatch, len(values), a.needed())
	}
	for k, value := range values {
		a.set(k, value)
	}
}

// readPairs reads lines of a name and a value. MIPLIB's files open with "=obj=",
// and QPLIB's with "objvar"; both leave out the zeros. In QPLIB's, objvar is
// column 1, so b7, i7 or x7 is the sixth variable.
func (a *answer) readPairs() (zerosOmitted bool) {
	byNumber := false
	for k, line := 0, a.nextEntry(); line != nil; k, line = k+1, a.nextEntry() {
		name, value := a.cutPair(line)
		switch {
		case k == 0 && bytes.HasPrefix(trimLeft(line), []byte("=infeas=")):
			a.reject([]byte("infeasible"))
		case k == 0 && is(name, "=obj"):
			zerosOmitted = true
		case k == 0 && is(name, "objvar") && !slices.Contains(a.Names, "objvar"):
			zerosOmitted, byNumber = true, !a.knows(name)
		case k == 0 && !isNumber(value) && !a.knows(name):
			if bytes.Contains(bytes.ToLower(line), []byte("infeasible")) {
				a.reject(line)
			}
		case len(name) == 0:
			a.fail("expected a name and a value, found %s", quote(line))
		case byNumber:
			number, ok := a.whole(name[1:])
			if !ok {
				a.fail("expected a name such as b2, found %s", quote(name))
			}
			a.setColumn(number-2, value)
		default:
			a.setName(name, value)
		}
	}
	return zerosOmitted
}
