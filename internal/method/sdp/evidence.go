package sdp

import (
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// The memory of a cut, of a product and of a diagonal entry in a certificate.
const cutBytes, productBytes, entryBytes = 72, 32, 8

// evidence returns the certificate of the last factorization over all variables of the model, or nil unless the search wants a proof.
func (s *Solver) evidence() *bound.Evidence {
	if !s.proves {
		return nil
	}
	names := make([]signed, s.n)
	for u, v := range s.vars {
		names[u] = sign(int32(v-model.One), true)
	}
	d := s.export(names, s.model.Len()+1)
	for v := range model.Var(s.model.Len()) {
		if at := s.signedOf(v.Lit(true)); s.vars[at.vertex()] != v {
			d.Given = append(d.Given, [2]model.Lit{v.Lit(true), s.vars[at.vertex()].Lit(at.unit() > 0)})
		}
	}
	return d.evidence()
}

func (d Dual) evidence() *bound.Evidence {
	return &bound.Evidence{By: "sdp", Certificate: d, Bytes: cutBytes*len(d.Cuts) + productBytes*len(d.Products) + entryBytes*(len(d.Diagonal)+len(d.Given))}
}
