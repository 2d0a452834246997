// Package undo holds the records that restore what presolve removed, and their file format.
package undo

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/transform/penalty"
	"uqp-presolve.example/uqp/model"
)

// Record restores what one reduction removed: either one variable, as a function
// of up to three others, or several jointly.
type Record struct {
	v     model.Var
	given [3]model.Var
	arity uint8
	table uint8 // bit i is the value of v when the bits of i are those of given
	joint jointUndo
}

// jointUndo sets several variables at once, from any number of others. A new kind
// also needs its fields in undoJSON, and its case in undoJSON.joint.
type jointUndo interface {
	// variables returns what restore reads and what it sets. The signs do not matter.
	variables() (given, restored []model.Lit)
	restore(x []bool)
	json() undoJSON
}

// balance is the inside of a clique, which balances its outside.
type balance struct{ inner, outer []model.Lit }

func (b *balance) variables() (given, restored []model.Lit) { return b.outer, b.inner }

func (b *balance) json() undoJSON { return undoJSON{Inner: b.inner, Outer: b.outer} }

// slackBits are those of a recovered row, which make up what its items leave.
type slackBits struct{ row penalty.Row }

func (b *slackBits) variables() (given, restored []model.Lit) {
	given, _ = penalty.Split(b.row.Items)
	restored, _ = penalty.Split(b.row.Slack)
	return given, restored
}

func (b *slackBits) restore(x []bool) { b.row.Fill(x) }

func (b *slackBits) json() undoJSON {
	items, weights := penalty.Split(b.row.Items)
	bits, bitWeights := penalty.Split(b.row.Slack)
	return undoJSON{Items: items, Slack: bits, Weights: append(weights, bitWeights...), Side: b.row.Side}
}

// gateOutput has a value for each pattern of its inputs, of which the first is the lowest bit.
type gateOutput struct {
	output model.Var
	inputs []model.Var
	values []bool
}

func (g *gateOutput) variables() (given, restored []model.Lit) {
	return arrays.Map(g.inputs, func(v model.Var) model.Lit { return v.Lit(true) }), []model.Lit{g.output.Lit(true)}
}

func (g *gateOutput) restore(x []bool) { x[g.output] = g.values[patternOf(g.inputs, x)] }

func (g *gateOutput) json() undoJSON {
	return undoJSON{Var: g.output, Given: g.inputs, Values: g.values}
}

func patternOf(vars []model.Var, x []bool) (pattern int) {
	for at, v := range vars {
		if x[v] {
			pattern |= 1 << at
		}
	}
	return pattern
}

// OfGate returns the record of the output of a gate.
func OfGate(output model.Var, inputs []model.Var, values []bool) Record {
	return Record{joint: &gateOutput{output, inputs, values}}
}

// OfTie returns the record of a variable that a literal or a constant has replaced.
func OfTie(v model.Var, to model.Lit) Record {
	if to < 0 {
		return Record{v: v, table: uint8(1 - to&1)}
	}
	return Record{v: v, given: [3]model.Var{to.Var()}, arity: 1, table: 2 >> (to & 1)}
}

// OfTable returns the record of a variable that is a function of up to three others.
func OfTable(v model.Var, given []model.Var, table uint8) Record {
	u := Record{v: v, table: table}
	u.arity = uint8(copy(u.given[:], given))
	return u
}

// OfClique returns the record of the inside of a clique.
func OfClique(inner, outer []model.Lit) Record { return Record{joint: &balance{inner, outer}} }

// OfSlack returns the record of the slack bits of a row.
func OfSlack(row penalty.Row) Record { return Record{joint: &slackBits{row}} }

func (u *Record) restore(x []bool) {
	if u.joint != nil {
		u.joint.restore(x)
		return
	}
	x[u.v] = u.table>>patternOf(u.given[:u.arity], x)&1 == 1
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

// fate returns the literal, if there is one, that agrees with the table in
// every row that the fates of the given variables allow.
func (u *Record) fate(fates []model.Lit) model.Lit {
	// A function of three variables is a byte. Each root takes one of these columns.
	columns, roots := [4]uint8{0xff, 0xaa, 0xcc, 0xf0}, append(make([]model.Var, 0, 4), model.One)
	var inputs [3]uint8
	for k, g := range u.given[:u.arity] {
		if !slices.Contains(roots, fates[g].Var()) {
			roots = append(roots, fates[g].Var())
		}
		inputs[k] = columns[slices.Index(roots, fates[g].Var())]
		if !fates[g].Positive() {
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
