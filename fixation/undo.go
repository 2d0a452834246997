package fixation

import (
	"encoding/json"
	"errors"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// Map leads from a point of the reduced model back to one of the original with
// the same value.
type Map struct {
	variables int
	kept      []model.Var
	undo      []undo
}

// undo restores what one reduction removed. Either a variable is a function of
// up to three others, or the inside of a clique balances its outside.
type undo struct {
	v      model.Var
	given  [3]model.Var
	arity  uint8
	table  uint8 // bit i is the value of v when the bits of i are those of given
	clique *balance
}

type balance struct{ inner, outer []model.Lit }

func undoOfTie(v model.Var, to model.Lit) undo {
	if to < 0 {
		return undo{v: v, table: uint8(1 - to&1)}
	}
	return undo{v: v, given: [3]model.Var{to.Var()}, arity: 1, table: 2 >> (to & 1)}
}

func (u *undo) restore(x []bool) {
	if u.clique != nil {
		u.clique.restore(x)
		return
	}
	row := 0
	for k, g := range u.given[:u.arity] {
		if x[g] {
			row |= 1 << k
		}
	}
	x[u.v] = u.table>>row&1 == 1
}

// restore makes half of the clique's literals true.
func (b *balance) restore(x []bool) {
	missing := (len(b.inner) + len(b.outer)) / 2
	for _, l := range b.outer {
		if l.Holds(x) {
			missing--
		}
	}
	for k, l := range b.inner {
		x[l.Var()] = (k < missing) == l.Positive()
	}
}

// Variables returns the number of variables of the original model.
func (m *Map) Variables() int { return m.variables }

// Kept returns the original variable behind each one of the reduced model.
func (m *Map) Kept() []model.Var { return m.kept }

// Expand returns the point of the original model for a point of the reduced one.
func (m *Map) Expand(reduced []bool) []bool {
	x := make([]bool, m.variables)
	for at, v := range m.kept {
		x[v] = reduced[at]
	}
	for k := len(m.undo) - 1; k >= 0; k-- {
		m.undo[k].restore(x)
	}
	return x
}

// Fates returns for each original variable the literal that Expand always makes
// it equal to: a constant, a literal of another variable, or itself when it is
// kept or depends on several others.
func (m *Map) Fates() []model.Lit {
	fates, x := make([]model.Lit, m.variables), make([]bool, m.variables)
	for v := range fates {
		fates[v] = model.Var(v).Lit(true)
	}
	for _, u := range slices.Backward(m.undo) {
		if u.clique == nil {
			fates[u.v] = u.fate(fates)
		} else if !slices.ContainsFunc(u.clique.outer, func(l model.Lit) bool { return fates[l.Var()] >= 0 }) {
			for _, l := range u.clique.outer {
				x[l.Var()] = fates[l.Var()] == model.True
			}
			u.clique.restore(x)
			for _, l := range u.clique.inner {
				fates[l.Var()] = model.One.Lit(x[l.Var()])
			}
		}
	}
	return fates
}

// fate returns the literal, if there is one, that agrees with the table in
// every row that the fates of the given variables allow.
func (u *undo) fate(fates []model.Lit) model.Lit {
	// A function of three variables is a byte. Each root takes one of these columns.
	columns, roots := [4]uint8{0xff, 0xaa, 0xcc, 0xf0}, append(make([]model.Var, 0, 4), model.One)
	var inputs [3]uint8
	for k, g := range u.given[:u.arity] {
		if !slices.Contains(roots, fates[g].Var()) {
			roots = append(roots, fates[g].Var())
		}
		if inputs[k] = columns[slices.Index(roots, fates[g].Var())]; !fates[g].Positive() {
			inputs[k] = ^inputs[k]
		}
	}
	var output uint8
	for bit := range 8 {
		row := inputs[0]>>bit&1 | inputs[1]>>bit&1<<1 | inputs[2]>>bit&1<<2
		output |= u.table >> row & 1 << bit
	}
	for k, root := range roots {
		if output == columns[k] || output == ^columns[k] {
			return root.Lit(output == columns[k])
		}
	}
	return u.v.Lit(true)
}

// mapJSON is a Map in a file. docs/log.md describes it.
type mapJSON struct {
	Variables int         `json:"variables"`
	Kept      []model.Var `json:"kept"`
	Undo      []undoJSON  `json:"undo"`
}

type undoJSON struct {
	Var   model.Var   `json:"var,omitempty"`
	Given []model.Var `json:"given,omitempty"`
	Table uint8       `json:"table,omitempty"`
	Inner []model.Lit `json:"inner,omitempty"`
	Outer []model.Lit `json:"outer,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (m *Map) MarshalJSON() ([]byte, error) {
	out := mapJSON{m.variables, append([]model.Var{}, m.kept...), make([]undoJSON, len(m.undo))}
	for k := range m.undo {
		if u := &m.undo[k]; u.clique != nil {
			out.Undo[k] = undoJSON{Inner: u.clique.inner, Outer: u.clique.outer}
		} else {
			out.Undo[k] = undoJSON{Var: u.v, Given: u.given[:u.arity], Table: u.table}
		}
	}
	return json.Marshal(out)
}

// UnmarshalJSON implements json.Unmarshaler. It accepts only a map that gives
// every variable one value, from variables that have theirs already.
func (m *Map) UnmarshalJSON(text []byte) error {
	var in mapJSON
	if err := json.Unmarshal(text, &in); err != nil {
		return err
	}
	broken := errors.New("its records do not restore each variable once")
	if in.Variables < 0 || in.Variables > len(text) {
		return broken
	}
	known, count, sound := make([]bool, in.Variables), 0, true
	use := func(v model.Var, defines bool) {
		if sound = sound && v >= 0 && int(v) < len(known) && known[v] != defines; sound && defines {
			known[v] = true
			count++
		}
	}
	for _, v := range in.Kept {
		use(v, true)
	}
	records := make([]undo, len(in.Undo))
	for k, r := range slices.Backward(in.Undo) {
		for _, v := range r.Given {
			use(v, false)
		}
		for _, l := range r.Outer {
			use(l.Var(), false)
		}
		for _, l := range r.Inner {
			use(l.Var(), true)
		}
		if len(r.Inner) > 0 {
			records[k].clique = &balance{r.Inner, r.Outer}
			continue
		}
		use(r.Var, true)
		records[k] = undo{v: r.Var, table: r.Table}
		records[k].arity = uint8(copy(records[k].given[:], r.Given))
		sound = sound && len(r.Given) <= 3
	}
	if !sound || count != in.Variables {
		return broken
	}
	*m = Map{in.Variables, in.Kept, records}
	return nil
}
