package model

import "math/big"

// Statement is a problem as its file states it, with polynomials of any degree over columns of any
// kind. A [Rewriting] may have a method Statement() *Statement, by which a checker can confirm it.
type Statement struct {
	// Columns begins with those of the rewriting's answers. The others are fixed.
	Columns   []StatedColumn
	Objective []Monomial // in the user's sense
	Rows      []StatedRow

	// The rest is hints, which lead to the model: first the steps, and then the codes of the columns that are left.
	Steps []Restatement
	Codes []Code
	// Products says that the last variables of the model stand for these pairs of earlier literals.
	Products [][2]Lit
}

// StatedColumn is one of the user's variables. A nil bound is infinite.
type StatedColumn struct {
	Lower, Upper *big.Rat
	// Step is 0 for a continuous column, 1 for an integer, and 2 for a spin, which is odd.
	Step int64
}

// Monomial is Coef times some columns. A literal that is not positive is one less its column.
type Monomial struct {
	Factors []Lit
	Coef    *big.Rat
}

// StatedRow is Lower <= sum of Terms <= Upper. A nil side is unlimited.
type StatedRow struct {
	Terms        []Monomial
	Lower, Upper *big.Rat
}

// Code says that a column is Least plus the sum of each weight times a variable of the model, from First on.
type Code struct {
	Column, First Var
	Least         *big.Rat
	Weights       []int64
}

// Restatement is a step that does not raise the least value of a problem. docs/reference/proof.md lists their kinds.
// A column that a step adds gets the next number.
type Restatement struct {
	Kind    string
	Columns []Var
	Value   []Monomial
	Numbers []*big.Rat
}
