package fixation

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/presolve/roof"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/proof"
)

// roofRule fixes the persistencies of the roof dual (Hammer, Hansen and
// Simeone 1984) in a component without rows. A maximum flow rewrites the
// objective as a constant plus nonnegative terms. Where some literals make
// every term that mentions their variables zero, giving them to any point
// loses nothing. The strong ones gain, and keep every optimum; the weak ones
// keep one. See package roof for the network.
func roofRule(p *part, work *budget.Budget) []*claim {
	if len(p.rows) > 0 || work.Left() < p.flowTicks() {
		return nil
	}
	network := p.network(work)
	strong, finished := network.Saturate(roof.NoLimit, work.Sub(work.Left()/2))
	if !finished && work.Context().Err() == nil {
		strong = network.Stranded(work)
	}
	var claims []*claim
	if len(strong) > 0 {
		claims = append(claims, &claim{Step: proof.Step{By: proof.ByAutarky, KeepsAll: true, Ties: fixings(strong...)}})
	}
	if !finished || p.shared.keepAll {
		return claims
	}
	for _, l := range strong {
		network.Assign(l, work)
	}
	weak := network.Weak(work)
	if len(weak) > 0 {
		claims = append(claims, &claim{Step: proof.Step{By: proof.ByAutarky, Ties: fixings(weak...)}})
	}
	return claims
}

// flowTicks is about the work of building the network and of one phase of its flow.
func (p *part) flowTicks() int64 { return p.shared.cost.flowTerm * p.size }

func (p *part) network(work *budget.Budget) *roof.Network {
	work.Spend(networkTicks + p.shared.cost.networkTerm*p.size)
	return roof.New(spin.FromTerms(len(p.vars), p.model(work).Objective))
}
