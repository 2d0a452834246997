package format

// Comments can carry a part of the model. One in the words of a known program is
// obeyed. Any other that seems to name an offset or a scale draws a warning.

import (
	"bytes"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// remarks are what other programs say about a model in its comments. With a
// scale or an offset, the objective is scale (f + offset).
type remarks struct {
	latin   bool   // docplex: ENCODING=ISO-8859-1
	sense   Sense  // PuLP: SENSE:Maximize
	vartype string // dimod: vartype=SPIN
	scale   *model.Decimal
	offset  model.Decimal
	// Zimpl names its offset and quotes its source, which may maximize.
	zimpl, zimplMaximizes bool
}

var (
	vartypeRemark = pattern(`(?i)vartype\s*[:=]\s*(?:dimod\.|Vartype\.)*(spin|binary)\b`)
	// A key word, at most a few more words, and a number.
	amountRemark = pattern(`(?i)(offset|constant|\bconst\b|shift|scale|scaling)[a-z_]*(?:(?:[ _][a-z]+){0,4}["')]?\s*(?::=|[:=]|\bis\b)| by| of| factor| term| value)?[\s,;]*([-+]?\.?\d[\d.]*(?:e[-+]?\d+)?)`)
)

// isComment takes a line and its text past any indent. Where a name may start
// with the character of a comment, the line is kept, lest a row go missing.
func (s *source) isComment(line, text []byte) bool {
	switch {
	case strings.IndexByte(s.comments, text[0]) < 0 || s.isRow != nil && s.isRow(line):
		return false
	case s.options.Format == "lp" && text[0] == '#' && s.since(secondRevision):
		return s.isHashComment(text)
	case len(text) == 1 || text[1] <= ' ' || text[1] == text[0]:
		return true
	case s.options.Format == "mps":
		return len(line) == len(text)
	}
	return s.options.Format != "lp" || text[0] != '#'
}

// isHashComment tells a typed remark in an LP file from a name that opens with #.
func (s *source) isHashComment(text []byte) bool {
	rest := bytes.TrimLeft(text, "#")
	if len(rest) > 0 && rest[0] > ' ' || bytes.HasPrefix(trimLeft(rest), []byte(":")) {
		return false
	}
	if bytes.ContainsAny(rest, "<>") {
		s.warnOnce("hash", "skipped %s as a comment; to other programs, # is a name", quote(text))
	}
	return true
}

// remarkKey returns what precedes the colon or equals sign of a comment.
func remarkKey(text []byte) []byte {
	return bytes.TrimSpace(text[:max(0, bytes.IndexAny(text, ":="))])
}

// readComment takes from a comment whatever it says about the model.
func (s *source) readComment(text []byte) {
	text = text[:min(len(text), maxToken)]
	key := remarkKey(text)
	value := bytes.Trim(text[bytes.IndexAny(text, ":=")+1:], " \t,;")
	vartype := vartypeRemark().FindSubmatch(text)
	switch {
	case is(key, noteKey):
		s.readNote(value)
		return
	case is(key, "encoding"):
		s.remarks.latin = is(value, "ISO-8859-1")
	case is(key, "sense"):
		s.remarks.sense = senseWord(string(value))
	case vartype != nil && s.since(secondRevision):
		s.remarks.vartype = string(vartype[1])
	case is(key, "vartype"):
		s.remarks.vartype = string(value)
	}
	if s.options.Format != "" && !s.obeyAmount(text, key, value) {
		s.noticeAmount(text)
	}
}

// obeyAmount reports whether a comment is one by which a known program states
// an offset or a scale, in a format that the program writes.
func (s *source) obeyAmount(text, key, value []byte) bool {
	in := func(formats ...string) bool { return slices.Contains(formats, s.options.Format) }
	if in("qubo") && is(key, "scale", "offset") && isNumber(value) { // bqpjson and QUBOTools
		s.setAmount(key, value)
		return true
	}
	if !s.since(secondRevision) {
		return false
	}
	symmetric, words := in("biqmac", "mqlib"), bytes.Fields(text)
	constant, isGLPK := bytes.CutPrefix(text, []byte("* constant term = "))
	switch {
	case symmetric && len(words) == 2 && is(words[0], "ObjectiveOffset"): // Zimpl, and so QOBLIB
		s.remarks.offset, s.remarks.zimpl = s.number(words[1]), true
	case symmetric && len(words) > 1 && is(words[0], "maximize") && bytes.HasSuffix(words[1], []byte(":")):
		s.remarks.zimplMaximizes = true
	case symmetric && len(words) == 3 && is(key, "scale", "offset") && is(words[1], ":") && isNumber(value): // QUBOTools
		s.setAmount(key, value)
	case in("opb") && is(key, "Obj. scale", "Obj. offset") && isNumber(value): // SCIP
		s.setAmount(key[len("Obj. "):], value)
	case in("lp") && isGLPK && bytes.HasSuffix(bytes.TrimSpace(constant), []byte(`*\`)):
		s.remarks.offset = s.number(bytes.Trim(constant, " *\\"))
	default:
		return false
	}
	return true
}

func (s *source) setAmount(key, value []byte) {
	if is(key, "scale") {
		s.remarks.scale = new(s.number(value))
	} else {
		s.remarks.offset = s.number(value)
	}
}

// noticeAmount warns of a comment whose offset or scale would change the value.
func (s *source) noticeAmount(text []byte) {
	if bytes.HasPrefix(trimLeft(text), []byte("param ")) { // Zimpl quotes its source
		return
	}
	for _, match := range amountRemark().FindAllSubmatch(text, -1) {
		neutral := "0"
		if is(match[1], "scale", "scaling") {
			neutral = "1"
		}
		amount, err := model.ParseDecimal(bytes.TrimRight(match[2], "."))
		if err == nil && amount.String() != neutral {
			s.warnOnce("amount", "the comment %s seems to give an offset or a scale, in no known convention; the values reported leave it out", quote(match[0]))
		}
	}
}

// noteFromRemarks turns the scale and the offset of the comments into a note.
func (s *source) noteFromRemarks() {
	r, one := s.remarks, model.Int(1)
	if r.scale == nil && r.offset.Sign() == 0 {
		return
	}
	if r.scale == nil {
		r.scale = &one
	}
	scip := s.options.Format == "opb" // which negates a maximization
	if r.scale.Sign() == 0 || r.scale.Sign() < 0 && !scip {
		s.failAt(0, "the scale in the comments must be positive, and is %s", r.scale)
	}
	if scip && compare(r.scale, &one) > 0 {
		s.warnOnceAt(0, "scale", "the objective was multiplied by the scale %s in the comments; older releases of SCIP meant it as a divisor", r.scale)
	}
	if r.zimpl && r.zimplMaximizes {
		s.warnOnceAt(0, "scale", "the offset %s was added as it stands; Zimpl negates the entries of a maximization, and may not have negated the offset", r.offset)
	}
	s.note = &note{*r.scale, r.offset.Mul(*r.scale)}
}

// skipBlockComment passes over the further lines of an LP comment "\* ... *\",
// given its first. To most programs "\*" opens a comment of one line, so it
// opens a block only where a later line closes it and is no comment itself.
func (s *source) skipBlockComment(text []byte) {
	const longest = 1000 // lines
	body, opens := bytes.CutPrefix(text, []byte(`\*`))
	if !opens || !s.since(secondRevision) {
		return
	}
	closed := func(line []byte) bool {
		_, after, ok := bytes.Cut(line, []byte(`*\`))
		after = trimLeft(after)
		if len(after) > 0 && after[0] != '\\' {
			s.warnOnce("block", "skipped %s after the end of a comment; some programs read it", quote(after))
		}
		return ok
	}
	if closed(body) {
		return
	}
	lines := peek(s, func() int {
		for count := 1; count <= longest; count++ {
			line, _ := s.rawLine()
			if at := bytes.Index(line, []byte(`*\`)); at >= 0 && bytes.IndexByte(line, '\\') > at {
				return count
			} else if at >= 0 {
				break
			}
		}
		return 0
	})
	for range lines {
		line, _ := s.rawLine()
		s.noticeAmount(line[:min(len(line), maxToken)])
		closed(line)
	}
}
