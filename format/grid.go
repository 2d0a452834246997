package format

// A square matrix, from text, Python or NumPy, means one of three things: x'Qx
// over bits, the same over spins with the fields on the diagonal, or the weights
// of a graph.

import (
	"iter"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// isGraph reports whether the file was asked for as a graph to cut.
func (s *source) isGraph() bool { return s.options.Format == "maxcut" || s.options.Format == "edges" }

// overSpins reports what a comment, or else the flag, says of the variables.
func (s *source) overSpins() bool {
	if s.remarks.vartype != "" && (s.since(secondRevision) || s.options.Format == "coo") {
		return s.isSpin(s.remarks.vartype)
	}
	return s.options.Vartype == "spin"
}

// addEntry adds v x_i x_j, or over spins v s_i s_j, with the field v s_i for i = j.
func addEntry(sum *model.Sum, t triple, spin bool) {
	switch {
	case !spin:
		sum.Add(t.I, t.J, t.Coef)
	case t.I == t.J:
		sum.AddSpins(t.I, model.One, t.Coef)
	default:
		sum.AddSpins(t.I, t.J, t.Coef)
	}
}

// gridModel returns the model, without names, of a sum and the cells of a matrix.
func (s *source) gridModel(sum *model.Sum, cells iter.Seq[triple], spin bool) *model.Model {
	if s.isGraph() {
		return s.adjacencyModel(sum, slices.Collect(cells))
	}
	for t := range cells {
		if spin && t.I == t.J && t.Coef.Sign() != 0 {
			s.warnOnceAt(0, "fields", "the diagonal was read as the fields h_i s_i; in s'Js it would be a constant")
		}
		addEntry(sum, t, spin)
	}
	m := &model.Model{Spin: spin}
	s.setObjective(m, sum, Minimize, false)
	return m
}

// adjacencyModel takes a symmetric matrix, in which two cells make an edge, or
// one that has each edge in one cell.
func (s *source) adjacencyModel(sum *model.Sum, cells []triple) *model.Model {
	var skew model.Sum
	var edges []triple
	for _, t := range cells {
		if t.I == t.J || t.Coef.Sign() == 0 {
			continue
		}
		edges = append(edges, t)
		if t.I > t.J {
			t.Coef = t.Coef.Neg()
		}
		skew.Add(t.I, t.J, t.Coef)
	}
	var difference model.Model
	difference.SetObjective(&skew, false)
	halve := s.options.Triangles == "both" || s.options.Triangles == "" && len(difference.Objective) == 0
	if _, _, twice := firstRepeat(edges, false); twice && !halve && s.options.Triangles == "" {
		s.failAt(0, "the matrix is not symmetric, so it is no undirected graph; use --triangles one to add the weights of (i, j) and (j, i), or --triangles both to take their mean")
	}
	s.addEdges(sum, slices.Values(cells), halve)
	m := &model.Model{Spin: s.options.Vartype == "spin"}
	s.setObjective(m, sum, Maximize, false)
	return m
}
