package format

// In Python a variable's label is a string, a number or a tuple. A model has
// names only: a string names itself, the number 3 is x3, and the tuple ("a", 3)
// is (a,3). Here a label is held as its JSON.

import (
	"bytes"
	"encoding/json"
	"math/bits"
	"strconv"
	"strings"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/model"
)

// Labels remembers the type of the label behind each name of a model that was
// read, for [WriteLabelled]. With the zero value, every label is its name.
type Labels struct {
	numbered bool              // a name such as x3 stands for a number
	others   map[string]string // by name, the labels that break the rule
}

// of returns the label behind a name.
func (l Labels) of(name string) string {
	if label, ok := l.others[name]; ok {
		return label
	}
	if digits, ok := strings.CutPrefix(name, "x"); ok && l.numbered && isPlainInteger(digits) {
		return digits
	}
	return string(literal.AppendString(nil, name))
}

func isPlainInteger(text string) bool {
	return text != "" && strings.Trim(text, "0123456789") == "" && (text[0] != '0' || text == "0")
}

// labelName returns the usual name for a label, or "" when it has none.
func labelName(label string) string {
	switch label[0] {
	case '{':
		return ""
	case '[':
		return strings.NewReplacer("[", "(", "]", ")", `"`, "").Replace(label)
	case '"':
		name := label[1 : len(label)-1]
		if strings.Contains(name, `\`) {
			json.Unmarshal([]byte(label), &name)
		}
		return name
	}
	return "x" + label
}

// spareName is the name of a label whose usual name belongs to another label.
func spareName(label string) string { return "label:" + label }

// nameLabels names the variables, and remembers their labels. Strings have the
// first claim to a name.
func (s *source) nameLabels(labels []string) []string {
	names, owners := make([]string, len(labels)), make(map[string]string, len(labels))
	for _, ofStrings := range []bool{true, false} {
		for v, label := range labels {
			if (label[0] == '"') != ofStrings {
				continue
			}
			s.checkName([]byte(label))
			s.labels.numbered = s.labels.numbered || isPlainInteger(label)
			name := labelName(label)
			if owner, taken := owners[name]; taken && owner != label {
				name = spareName(label)
			}
			if name == "" {
				s.fail("%s cannot name a variable", quote([]byte(label)))
			}
			if _, taken := owners[name]; taken {
				s.fail("two variables have the name %s", quote([]byte(name)))
			}
			names[v], owners[name] = name, label
		}
	}
	s.labels.others = map[string]string{}
	for v, label := range labels {
		if s.labels.of(names[v]) != label {
			s.labels.others[names[v]] = label
		}
	}
	return names
}

// labelOf returns a parsed value as a label.
func (s *source) labelOf(v literal.Value) string {
	label, ok := v.AppendLabel(nil)
	if !ok {
		s.fail("expected a label, found %s", sketch(v))
	}
	return string(label)
}

// labelInText returns the label that a cell of a table prints.
func labelInText(cell []byte) string {
	if len(cell) > 0 && len(cell) <= maxToken && cell[0] == '(' {
		v, err := literal.Parse(cell)
		label, ok := v.AppendLabel(nil)
		if err == nil && ok && v.Kind == literal.Tuple && bytes.IndexByte(cell, ',') > 0 {
			return string(label)
		}
	}
	return string(literal.AppendString(nil, string(cell)))
}

// labeller hands out a variable for each label of a list of entries. A number is
// its own variable, until [labeller.finish] closes the gaps. The other labels
// follow in the order in which they are met.
type labeller struct {
	*source
	used       labelSet
	count      int
	byLabel    map[string]model.Var
	others     []string
	firstOther model.Var // 0 when the first label was no number, and so all are others
}

func (l *labeller) use(v model.Var) model.Var {
	if !l.used.has(v) {
		l.count++
		l.admitVariables(l.count)
		l.used.add(v)
	}
	return v
}

func (l *labeller) byNumber(k int) model.Var {
	if k > maxLabel || l.others != nil && l.firstOther == 0 {
		return l.other(strconv.Itoa(k))
	}
	return l.use(model.Var(k))
}

func (l *labeller) other(label string) model.Var {
	v, ok := l.byLabel[label]
	if ok {
		return v
	}
	if l.others == nil {
		l.byLabel = map[string]model.Var{}
		if l.count > 0 {
			l.firstOther = maxLabel + 1
		}
	}
	l.admitBytes(growth * int64(len(label)))
	v = l.firstOther + model.Var(len(l.others))
	l.byLabel[label], l.others = v, append(l.others, label)
	return l.use(v)
}

// byText takes a label in the form of JSON.
func (l *labeller) byText(label string) model.Var {
	if len(label) < len("1000000000") && isPlainInteger(label) {
		k, _ := strconv.Atoi(label)
		return l.byNumber(k)
	}
	return l.other(label)
}

func (l *labeller) byValue(v literal.Value) model.Var { return l.byText(l.labelOf(v)) }

// byCell takes a cell of a table. A number there must be whole and not negative,
// or else it is more likely a coefficient out of place.
func (l *labeller) byCell(cell []byte) model.Var {
	k, whole := l.whole(cell)
	switch {
	case whole && k <= maxLabel:
		return l.byNumber(k)
	case whole:
		return l.byText(l.number(cell).String())
	case len(cell) == 0 || isNumber(cell):
		l.fail("expected a label, which is a name or a whole number from 0 up, found %s", quote(cell))
	}
	return l.other(labelInText(cell))
}

// finish names the variables of a model and closes the gaps between them.
func (l *labeller) finish(m *model.Model) {
	var rank func(model.Var) model.Var
	m.Names, rank = l.close()
	for k, t := range m.Objective {
		m.Objective[k].I, m.Objective[k].J = rank(t.I), rank(t.J)
	}
	if r := m.Rounding; r != nil {
		for k, t := range r.Terms {
			r.Terms[k].I, r.Terms[k].J = rank(t.I), rank(t.J)
		}
	}
}

// close returns the names of the variables, and the place of each among them.
func (l *labeller) close() (names []string, rank func(model.Var) model.Var) {
	used := make([]model.Var, 0, l.count)
	before := make([]model.Var, len(l.used))
	for k, word := range l.used {
		before[k] = model.Var(len(used))
		for ; word != 0; word &= word - 1 {
			used = append(used, model.Var(64*k+bits.TrailingZeros64(word)))
		}
	}
	if l.others == nil {
		names = l.numberedNames(len(used), func(k int) int { return int(used[k]) })
	} else {
		var labels []string
		for _, v := range used[:len(used)-len(l.others)] {
			labels = append(labels, strconv.Itoa(int(v)))
		}
		names = l.nameLabels(append(labels, l.others...))
	}
	return names, func(v model.Var) model.Var {
		return before[v/64] + model.Var(bits.OnesCount64(l.used[v/64]&(1<<(v%64)-1)))
	}
}

// numberedNames names variables whose labels are numbers.
func (s *source) numberedNames(n int, index func(k int) int) []string {
	s.labels.numbered = true
	return numbered(n, index)
}

// labelSet has a bit for each variable in use.
type labelSet []uint64

func (l *labelSet) add(v model.Var) {
	if more := int(v/64) + 1 - len(*l); more > 0 {
		*l = append(*l, make([]uint64, more)...)
	}
	(*l)[v/64] |= 1 << (v % 64)
}

func (l labelSet) has(v model.Var) bool { return int(v/64) < len(l) && l[v/64]>>(v%64)&1 == 1 }
