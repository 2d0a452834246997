package format

// A sample set as a table with a header: pandas' CSV, or what print shows. And
// qbsolv's output, which has a block for each improvement.

import (
	"bytes"
	"slices"

	"uqp-presolve.example/uqp/format/internal/literal"
)

// sampleHeader returns the cells of a line, if it heads a table of samples.
func (a *answer) sampleHeader(line []byte) [][]byte {
	if !slices.ContainsFunc([]string{"energy", ",", "\t"}, func(mark string) bool { return bytes.Contains(line, []byte(mark)) }) {
		return nil
	}
	line = bytes.Clone(line)
	a.separator = a.separatorOf(line, a.words(line))
	cells := slices.Clone(a.splitCells(line, a.separator))
	isEnergy := func(cell []byte) bool { return string(cell) == "energy" && !a.knows(cell) }
	isOther := func(cell []byte) bool { return !a.knows(cell) && len(cell) > 0 }
	if len(cells) > 1 && (slices.ContainsFunc(cells[1:], isEnergy) || !slices.ContainsFunc(cells, isOther) && isWord(cells[len(cells)-1])) {
		return cells
	}
	return nil
}

func (a *answer) readSampleTable() bool {
	a.spins = true
	header := a.sampleHeader(a.nextLine())
	separator := a.separator
	if slices.ContainsFunc(header, func(cell []byte) bool { return is(cell, "...") }) {
		a.fail("the print leaves out some variables; save the sample set with to_serializable, or as CSV")
	}
	column := func(row [][]byte, name string) []byte {
		at := slices.IndexFunc(header, func(cell []byte) bool { return bytes.HasPrefix(cell, []byte(name)) && a.isVector(cell) })
		if at < 0 {
			return nil
		}
		return row[at]
	}
	var r ranking
	var best [][]byte
	levels := 1
	for line := a.nextLine(); line != nil && line[0] != '['; line = a.nextLine() { // a print ends in its sizes
		row := a.splitCells(bytes.Clone(line), separator)
		if len(row) == 0 || is(row[0], "...", "..") {
			continue
		}
		if r.count == 0 && separator != ' ' && len(row) < len(header) && string(header[len(row)]) == "energy" {
			addLevel(header, row, levels)
			levels++
			continue
		}
		if len(row) == len(header)+1 {
			row = row[1:] // an index
		}
		if len(row) != len(header) {
			a.fail("expected %d cells, as in the header, found %d", len(header), len(row))
		}
		if a.improves(&r, column(row, "energy"), column(row, "is_fea")) {
			best = slices.Clone(row)
		}
	}
	a.requireSample(r)
	a.line = 0
	for k, name := range header {
		switch {
		case is(name, "sample") && bytes.HasPrefix(best[k], []byte("{")):
			sample, err := (&literal.Parser{Grow: a.admitBytes}).Parse(best[k])
			a.check(err)
			a.setSample(sample)
		case !a.isVector(name):
			a.setName(name, best[k])
		}
	}
	return false
}

// addLevel takes a further row of the header, in which pandas spreads labels that
// are tuples. The header then has their names, such as (a,3).
func addLevel(header, row [][]byte, levels int) {
	for k, part := range row {
		switch {
		case len(part) == 0:
		case levels == 1:
			header[k] = slices.Concat([]byte("("), header[k], []byte(","), part, []byte(")"))
		default:
			header[k] = slices.Concat(bytes.TrimSuffix(header[k], []byte(")")), []byte(","), part, []byte(")"))
		}
	}
}

var qbsolvHeader = pattern(`^\s*\d+ bits,\s+find (Min|Max)`)

// isQbsolv looks past the messages that a verbose run prints first.
func (a *answer) isQbsolv() bool {
	const mostMessages = 200
	for range mostMessages {
		if qbsolvHeader().Match(opening(a.nextLine())) {
			return true
		}
	}
	return false
}

// readQbsolv takes the best block of a header, a bit string and its energy. A
// run that was stopped may end in a part of one.
func (a *answer) readQbsolv() bool {
	var r ranking
	var best, bits, stated []byte
	maximize := false
	for line := a.nextLine(); line != nil; line = a.nextLine() {
		energy, isEnergy := bytes.CutSuffix(bytes.TrimSpace(line), []byte(" Energy of solution"))
		if header := qbsolvHeader().FindSubmatch(opening(line)); header != nil {
			maximize = is(header[1], "Max")
			bits = bytes.Clone(bytes.TrimSpace(a.nextLine()))
		} else if isEnergy && bits != nil {
			rank := a.number(energy)
			if maximize {
				rank = rank.Neg()
			}
			if a.improves(&r, rank.Append(nil), nil) {
				best, stated = bits, bytes.Clone(energy)
			}
			bits = nil
		}
	}
	if best == nil {
		best = bits
	}
	if len(best) == 0 && a.needed() > 0 {
		a.fail("the file ends before the last value")
	}
	a.state(stated)
	a.setAll(splitValues(best, a.needed()))
	return false
}
