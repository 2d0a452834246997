package format

// Graphs for Max-Cut, in whatever form they were saved. An edge of weight v adds
// v (x_i + x_j - 2 x_i x_j).

import (
	"bytes"
	"cmp"
	"iter"
	"slices"

	"uqp-presolve.example/uqp/model"
)

func readMaxCut(s *source) *model.Model {
	if s.binary != "" {
		return readNumPy(s)
	}
	if banner := s.banner(); banner != nil {
		a := s.openMarket(banner)
		return s.countedGraph(a.n, a.count, a.entries)
	}
	if !s.since(secondRevision) {
		return readRudy(s)
	}
	return s.graphReader()(s)
}

// graphReader tells the forms of text apart.
func (s *source) graphReader() func(*source) *model.Model {
	if peek(s, func() bool { return opensPython(s.nextLine()) }) {
		return readPython
	}
	if peek(s, s.isAdjacencyList) {
		return readAdjacencyList
	}
	if peek(s, s.findDIMACS) {
		return readDIMACS
	}
	rows := s.glimpse()
	c := findColumns(rows)
	if c.certain {
		return readEdges
	}
	rows = rows[c.titles:]
	if c.header {
		rows = rows[1:]
	}
	switch {
	case len(rows) == 0:
		return readRudy
	case isSmallAdjacency(rows) || !rows[0].isEntry() || len(rows) > 1 && len(rows[1].cells) > 3:
		return readMatrix
	case len(rows[0].cells) == 3 || c.header || slices.ContainsFunc(rows[:min(2, len(rows))], glimpse.hasWordLabel):
		return readEdges
	case len(rows) > 1 && len(rows[1].cells) == 2 && peek(s, s.lacksSizes):
		return readEdges
	}
	return readRudy
}

// isSmallAdjacency recognizes a matrix of order 2 or 3 by its empty diagonal and
// its symmetry. As a list of edges it would have a loop, or one edge twice.
func isSmallAdjacency(rows []glimpse) bool {
	isZero := func(cell []byte) bool { return len(bytes.Trim(cell, "0.e+")) == 0 }
	for k, row := range rows {
		if len(row.cells) != len(rows) || !allNumbers(row.cells) || !isZero(row.cells[k]) {
			return false
		}
	}
	return len(rows) > 1 && (bytes.Equal(rows[0].cells[1], rows[1].cells[0]) || isZero(rows[0].cells[1]) || isZero(rows[1].cells[0]))
}

// lacksSizes reports whether the first of many pairs cannot be "n m". Where only
// the count or only an index is off, the file may as well be damaged, so it is not.
func (s *source) lacksSizes() bool {
	fields := s.nextFields()
	for fields != nil && !allNumbers(fields) {
		fields = s.nextFields()
	}
	if len(fields) != 2 {
		return false
	}
	n, _ := s.whole(fields[0])
	m, _ := s.whole(fields[1])
	count, beyond := 0, false
	for fields = s.nextFields(); fields != nil; fields = s.nextFields() {
		count++
		for _, field := range fields {
			index, _ := s.whole(field)
			beyond = beyond || index > n
		}
	}
	s.hint = "; if the first line is an edge, use --format edges"
	return m == 0 || m > n*(n-1) || count != m && beyond
}

// readRudy reads "n m" and m edges.
func readRudy(s *source) *model.Model {
	s.skipTitle(s.isNumeric)
	n, m := s.sizes()
	return s.countedGraph(n, m, s.triples(zeroOrOne, n, m, true))
}

func (s *source) countedGraph(n, count int, edges iter.Seq[triple]) *model.Model {
	var sum model.Sum
	sum.Grow(s.plausible(count) + s.plausible(n))
	s.admitTerms(count + min(n, 2*count))
	pairs := s.addEdges(&sum, edges, s.options.Triangles == "both")
	s.checkOneTriangle(pairs)
	s.expectEnd(count, "edges")
	m := s.unnamed(n, &sum, Maximize)
	m.Spin = s.options.Vartype == "spin"
	(&repeats{products: pairs.pairs - s.zeroEdges}).check(s, m)
	return m
}

// readEdges reads a list with no line of sizes.
func readEdges(s *source) *model.Model {
	labels := labeller{source: s}
	s.hint = ""
	return labels.labelledGraph("with every line an edge", labels.entries(s.openEntries()))
}

func (l *labeller) labelledGraph(layout string, edges iter.Seq[triple]) *model.Model {
	s := l.source
	s.meaning = "the weight of the cut, " + layout
	var sum model.Sum
	pairs := s.addEdges(&sum, edges, s.options.Triangles == "both")
	if l.count == 0 {
		s.fail("the file holds no edge")
	}
	s.checkOneTriangle(pairs)
	m := &model.Model{Spin: s.options.Vartype == "spin"}
	s.setObjective(m, &sum, Maximize, false)
	l.finish(m)
	(&repeats{products: pairs.pairs - s.zeroEdges}).check(s, m)
	return m
}

const adjacencyStamp = "# GMT "

// isAdjacencyList recognizes networkx's write_adjlist by the time among its opening comments.
func (s *source) isAdjacencyList() bool {
	for range 3 * maxTitle {
		line, _ := s.rawLine()
		line = trimLeft(line)
		if bytes.HasPrefix(line, []byte(adjacencyStamp)) {
			return true
		} else if len(line) > 0 && isDigit(line[0]) {
			break
		}
	}
	return false
}

// readAdjacencyList reads lines of a vertex and its neighbours.
func readAdjacencyList(s *source) *model.Model {
	for line, _ := s.rawLine(); !bytes.HasPrefix(trimLeft(line), []byte(adjacencyStamp)); line, _ = s.rawLine() {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' {
			s.warnOnce("title", "skipped %s as a title", quote(line))
		}
	}
	labels := labeller{source: s}
	return labels.labelledGraph("with each line a vertex and its neighbours", func(yield func(triple) bool) {
		for cells := s.nextFields(); cells != nil; cells = s.nextFields() {
			from := labels.byCell(cells[0])
			for _, cell := range cells[1:] {
				if bytes.HasPrefix(cell, []byte("{")) {
					s.fail("networkx's multiline lists cannot be read; save the graph with write_weighted_edgelist")
				}
				s.admitTerm()
				if !yield(triple{I: from, J: labels.byCell(cell), Coef: model.Int(1)}) {
					return
				}
			}
		}
	})
}

// addEdges adds the weight of the cut to sum.
func (s *source) addEdges(sum *model.Sum, edges iter.Seq[triple], halve bool) (pairs mirror) {
	// Degrees are added in batches, so that their cache misses overlap.
	batch := make([]triple, 0, 128)
	flush := func() {
		for _, t := range batch {
			sum.Add(t.I, t.I, t.Coef)
			sum.Add(t.J, t.J, t.Coef)
		}
		batch = batch[:0]
	}
	for t := range edges {
		if t.I == t.J {
			if t.Coef.Sign() != 0 {
				s.warnOnce("loop", "a loop is never cut and was ignored; is this a graph?")
			}
			continue
		}
		if t.Coef.Sign() == 0 {
			s.zeroEdges++
		}
		if halve {
			t.Coef = t.Coef.Half()
		}
		pairs.add(t.I, t.J)
		sum.Add(t.I, t.J, t.Coef.Add(t.Coef).Neg())
		batch = append(batch, t)
		if len(batch) == cap(batch) {
			flush()
		}
	}
	flush()
	return pairs
}

func (s *source) opensDIMACS(line []byte) bool {
	words := s.words(opening(line))
	return len(words) == 4 && is(words[0], "p") && is(words[1], "edge", "edges", "col", "clq")
}

// findDIMACS moves past the line "p edge n m", if the file has one.
func (s *source) findDIMACS() bool {
	for titles := 0; titles <= maxTitle; {
		line := trimLeft(s.nextLine())
		switch {
		case len(line) == 0 || isDigit(line[0]):
			return false
		case s.opensDIMACS(line):
			return true
		case line[0]|0x20 != 'c' || len(line) > 1 && line[1] > ' ':
			titles++
		}
	}
	return false
}

// readDIMACS reads lines "e u v", perhaps with a weight. Many such files list an
// edge in both directions, so an edge with no weight counts once however often it comes.
func readDIMACS(s *source) *model.Model {
	s.comments += "cC"
	s.skipTitle(s.opensDIMACS)
	header := s.words(s.nextLine())
	if len(header) != 4 {
		s.fail(`expected "p edge" and two counts, found %s`, found(header))
	}
	n, announced := s.count(header[2], maxVariables, "variables"), s.count(header[3], maxTerms, "terms")
	s.admitVariables(n)
	var plain, weighted []triple
	for fields := s.nextFields(); fields != nil; fields = s.nextFields() {
		if is(fields[0], "n", "v") {
			s.warnOnce("vertex", "a cut has no use for the weights of vertices, so they were ignored")
			continue
		}
		if !is(fields[0], "e") || len(fields) < 3 || len(fields) > 4 {
			s.fail(`expected "e" and two vertices, found %s`, joined(fields))
		}
		s.admitTerm()
		i, j := s.listedIndex(fields[1], zeroOrOne, n), s.listedIndex(fields[2], zeroOrOne, n)
		if len(fields) == 4 {
			weighted = append(weighted, triple{I: i, J: j, Coef: s.number(fields[3])})
		} else {
			plain = append(plain, triple{I: min(i, j), J: max(i, j), Coef: model.Int(1)})
		}
	}
	listed := len(plain) + len(weighted)
	slices.SortFunc(plain, func(a, b triple) int { return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J)) })
	edges := append(slices.Compact(plain), weighted...)
	if listed != announced && len(edges) != announced && (listed != len(edges) || 2*listed != announced) {
		s.fail("the header announces %d edges, and the file has %d", announced, listed)
	}
	if 2*listed == announced && listed > 0 {
		s.warnOnce("count", "the header announces twice as many edges as the file has; check that it is complete")
	}
	return s.countedGraph(n, len(edges), slices.Values(edges))
}
