package format

// Models as Python prints them, or saves them as JSON: a matrix, a dict of pairs,
// a list of entries or records, (Q, offset), Ising's (h, J, offset), a printed
// BinaryQuadraticModel, a dict of those parts by name, or networkx's node-link data.

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/model"
)

// pythonOpening matches the start of a container, perhaps assigned or in a call.
var pythonOpening = pattern(`^\s*(\w+\s*=\s*)?([A-Za-z_][\w.]*\(\s*([\[{(<]|\w+,\s*\{)|\(\s*([\[{]|[\w.]+\(|$)|\[\s*([\[({\]]|[-+.\d]|[\w.]+\(|$)|\{)`)

func opensPython(line []byte) bool { return pythonOpening().Match(line[:min(len(line), 200)]) }

// parseLiteral reads the rest of the file as one value.
func (s *source) parseLiteral() literal.Value {
	s.keepQuoted = s.since(secondRevision)
	parser := literal.Parser{Grow: s.admitBytes, Comment: func(text []byte, line int) {
		s.line = line
		s.readComment(text)
	}}
	text := s.rest()
	s.isJSON = json.Valid(text)
	v, err := parser.Parse(text)
	if e, ok := errors.AsType[*literal.Error](err); ok {
		s.failAt(e.Line, "%w", e)
	}
	return v
}

// sketch names a value in a message.
func sketch(v literal.Value) string {
	if name := map[literal.Kind]string{literal.None: "nothing", literal.List: "a list", literal.Tuple: "a tuple", literal.Dict: "a dict"}[v.Kind]; name != "" {
		return name
	}
	return quote(v.Text)
}

// numberIn returns a number, or a truth value as 0 or 1.
func (s *source) numberIn(v literal.Value) model.Decimal {
	switch {
	case v.Kind == literal.Word && is(v.Text, "true"):
		return model.Int(1)
	case v.Kind == literal.Word && is(v.Text, "false"):
		return model.Int(0)
	case v.Kind != literal.Number:
		s.fail("expected a finite number, found %s", sketch(v))
	}
	d, err := model.ParseDecimal(v.Text)
	if err != nil {
		s.fail("%s is %v", quote(v.Text), err)
	}
	return d
}

// parts are the pieces of a model, any of which may be missing.
type parts struct {
	linear, quadratic, offset, vartype literal.Value
	ising                              bool
}

// pythonParser collects the cells of the quadratic part.
type pythonParser struct {
	labeller
	cells        []triple
	higher       []monomial // of no factor, or more than two
	higherPlaces map[string]int
	squares      labelSet // the places in cells of keys such as (0, 0)
	fromList     bool     // the cells were a list of entries, which could be over anything
}

func (p *pythonParser) at(v literal.Value) literal.Value {
	p.line = int(v.Line)
	return v
}

func (p *pythonParser) unknown(v literal.Value) {
	p.at(v)
	p.fail(unknownFormat+": a model in Python or JSON is a matrix, a dict of pairs, or dimod's or bqpjson's; found %s", sketch(v))
}

func readPython(s *source) *model.Model {
	p := &pythonParser{labeller: labeller{source: s}}
	found := p.split(s.parseLiteral())
	spin := found.ising || s.overSpins()
	if found.vartype.Kind != literal.None {
		name := p.at(found.vartype).Text
		spin = s.isSpin(string(name[bytes.LastIndexByte(name, '.')+1:]))
	}
	var sum model.Sum
	if found.offset.Kind != literal.None {
		sum.Add(model.One, model.One, p.numberIn(p.at(found.offset)))
	}
	p.addLinear(&sum, found.linear, spin)
	p.readQuadratic(found.quadratic)
	if len(p.higher) > 0 {
		return p.polynomialModel(found, spin)
	}
	stated := s.isGraph() || found.ising || found.vartype.Kind != literal.None || s.options.Vartype != "" || s.remarks.vartype != ""
	switch {
	case stated:
	case p.fromList:
		s.failAt(0, "a list of entries could be over bits or spins, or be edges; %s", entriesAdvice)
	case found.linear.Kind == literal.None && len(p.cells) > 0 && !slices.ContainsFunc(p.cells, func(t triple) bool { return t.I == t.J }):
		s.warnOnceAt(0, "diagonal", "the entries were read over bits, though none is on the diagonal; for couplings use --vartype spin, and for edges --format maxcut")
	}
	s.line = 0
	m := s.gridModel(&sum, slices.Values(p.cells), spin)
	p.finish(m)
	return m
}

func isContainer(v literal.Value) bool { return v.IsSequence() || v.Kind == literal.Dict }

// split finds the parts of a model.
func (p *pythonParser) split(v literal.Value) parts {
	var items [4]literal.Value
	copy(items[:], v.Items)
	count := len(v.Items)
	isFlat := func(v literal.Value) bool { return v.IsSequence() && !slices.ContainsFunc(v.Items, isContainer) }
	isFields := func(v literal.Value) bool { return isFlat(v) || v.Kind == literal.Dict && !isRecord(v) }
	isCouplings := func(v literal.Value) bool { return v.Kind == literal.Dict || v.IsSequence() && !isFlat(v) }
	switch {
	case v.Kind == literal.Call && count == 4 && items[0].Kind == literal.Dict:
		return parts{linear: items[0], quadratic: items[1], offset: items[2], vartype: items[3]}
	case v.Kind == literal.Call && count == 2 && is(v.Text, "BinaryPolynomial"):
		return parts{quadratic: items[0], vartype: items[1]}
	case v.Kind == literal.Dict:
		return p.splitByName(v)
	case !v.IsSequence():
		p.unknown(v)
	case count == 2 && isContainer(items[0]) && items[1].Kind == literal.Number:
		return parts{quadratic: items[0], offset: items[1]}
	case (count == 2 || count == 3 && items[2].Kind == literal.Number) && isFields(items[0]) && isCouplings(items[1]):
		return parts{linear: items[0], quadratic: items[1], offset: items[2], ising: true}
	}
	return parts{quadratic: v}
}

func (p *pythonParser) splitByName(v literal.Value) parts {
	var found parts
	var other literal.Value
	for key, value := range v.Pairs {
		switch name := key.Text; {
		case key.Kind != literal.String:
			return parts{quadratic: v}
		case is(name, "Q", "qubo", "quadratic", "matrix"):
			found.quadratic = value
		case is(name, "J", "couplings"):
			found.quadratic, found.ising = value, true
		case is(name, "h", "fields", "linear"):
			found.linear = value
		case is(name, "offset", "constant"):
			found.offset = value
		case is(name, "vartype"):
			found.vartype = value
		default:
			other = key
		}
	}
	// In a dict of dicts, these names are labels.
	q := found.quadratic
	if !isContainer(q) || q.Kind == literal.Dict && len(q.Items) > 0 && !isContainer(q.Items[1]) && factorsOf(q.Items[0]) == nil {
		return parts{quadratic: v}
	}
	if other.Kind != literal.None {
		p.warnOnceAt(int(other.Line), "key", "the key %s was ignored", quote(other.Text))
	}
	return found
}

func (p *pythonParser) addLinear(sum *model.Sum, linear literal.Value, spin bool) {
	if linear.Kind == literal.None {
		return
	}
	if !isContainer(linear) || p.isGraph() && len(linear.Items) > 0 {
		p.at(linear)
		p.fail("expected a dict or a list of linear terms, and none in a graph, found %s", sketch(linear))
	}
	add := func(v model.Var, value literal.Value) {
		addEntry(sum, triple{I: v, J: v, Coef: p.numberIn(p.at(value))}, spin)
	}
	for key, value := range linear.Pairs {
		add(p.byKey(key), value)
	}
	for k, value := range linear.Items {
		if linear.IsSequence() {
			add(p.byNumber(k), value)
		}
	}
}

// byKey is byValue for the key of a dict. JSON turns the key 3 into "3", while
// the same label stays 3 in a pair.
func (p *pythonParser) byKey(key literal.Value) model.Var {
	if key.Kind == literal.String && p.isJSON && isPlainInteger(string(key.Text)) {
		return p.byText(string(key.Text))
	}
	return p.byValue(p.at(key))
}
