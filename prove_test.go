package uqp_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/method"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

var provedModels = flag.Int("proved", 300, "how many random models are solved with a proof")

func checkProofs(m *model.Model, first []byte, later ...[]byte) (proof.Outcome, error) {
	log, err := proof.NewReader(bytes.NewReader(first), "first")
	if err != nil {
		return proof.Outcome{}, err
	}
	for k, text := range later {
		log.Continue(bytes.NewReader(text), fmt.Sprint("later", k))
	}
	return uqp.Verify(context.Background(), m, log, nil)
}

func solveWithProof(m *model.Model, o uqp.SolveOptions) (*uqp.Result, []byte, error) {
	var text bytes.Buffer
	o.Proof = &text
	result, err := uqp.Solve(context.Background(), m, o)
	return result, text.Bytes(), err
}

func TestEveryAnswerIsProved(t *testing.T) {
	families := []func(*rand.Rand, int) *model.Model{
		testkit.Unconstrained, testkit.Constrained, testkit.Planted, testkit.Conflicts, testkit.Penalized, testkit.Mixed, testkit.Overlapping, testkit.Circuit,
		func(rng *rand.Rand, n int) *model.Model { return testkit.Bins(rng, n/3+1, 2+n%2) },
		func(rng *rand.Rand, n int) *model.Model { return testkit.Copies(testkit.Constrained(rng, n/2), 2) },
		func(rng *rand.Rand, n int) *model.Model { return testkit.Formula(rng, n, 4*n) },
		func(rng *rand.Rand, n int) *model.Model { return testkit.Assignment(rng, 3, 4, false) },
		func(rng *rand.Rand, n int) *model.Model { return testkit.Assignment(rng, 4, 4, true) },
		func(rng *rand.Rand, n int) *model.Model { return generate.Knapsack(rng, n, 0.8) },
		func(rng *rand.Rand, n int) *model.Model { return spinGlass(rng, n, 2) },
	}
	names, searched := method.ProvingNames(), 0
	for seed := range *provedModels {
		rng := testkit.Rand(seed)
		m := families[seed%len(families)](rng, 6+rng.IntN(7))
		o := uqp.SolveOptions{Method: bnb.Method(names[rng.IntN(len(names))])}
		o.Threads, o.KeepAll = 1+rng.IntN(3), rng.IntN(5) == 0
		if rng.IntN(4) > 0 {
			o.Effort = uqp.EffortNone
		}
		if rng.IntN(4) == 0 {
			o.NodeLimit = 1
		}
		o.Save = func(*uqp.Checkpoint) {}
		result, text, err := solveWithProof(m, o)
		if err != nil && o.Method != bnb.Auto {
			continue // the method does not apply
		}
		require.NoError(t, err, seed)
		outcome, err := checkProofs(m, text)
		require.NoError(t, err, "seed %d, method %s", seed, o.Method)
		saved := bytes.Index(text, []byte(`{"saved"`))
		killed, err := checkProofs(m, text[:saved+bytes.IndexByte(text[saved:], '\n')])
		require.NoError(t, err, seed)
		requireVerified(t, m, killed, seed)
		searched += int(min(1, outcome.Searched.Steps))
		requireVerified(t, m, outcome, seed)
		switch result.Status {
		case uqp.Infeasible:
			require.True(t, outcome.Infeasible, seed)
		case uqp.Optimal:
			require.Equal(t, result.Best.Objective.RatString(), outcome.Optimum.RatString(), seed)
		default:
			require.True(t, o.NodeLimit > 0 || m.Rounding != nil, seed)
		}
	}
	require.Greater(t, searched, *provedModels/4)
}

// requireVerified compares what was verified with enumeration.
func requireVerified(t *testing.T, m *model.Model, outcome proof.Outcome, seed int) {
	best, _ := testkit.ExactOptima(m)
	if best == nil {
		require.Nil(t, outcome.Optimum, seed)
		return
	}
	require.False(t, outcome.Infeasible, seed)
	require.GreaterOrEqual(t, best.Cmp(outcome.Searched.Bound)*m.Scale.Unit.Sign(), 0, seed)
	if outcome.Optimum != nil {
		miss := new(big.Rat).Sub(best, outcome.Optimum)
		require.LessOrEqual(t, miss.Abs(miss).Cmp(outcome.Loss), 0, seed)
	}
}

// With the best value 0, no rounding loss is negligible.
func TestARoundedObjectiveIsProvedExactly(t *testing.T) {
	for seed := range 8 {
		rng, m := testkit.Rand(seed), &model.Model{Names: testkit.Names(8)}
		var sum model.Sum
		lit := func() model.Lit { return model.Var(rng.IntN(m.Len())).Lit(true) }
		away := func(l model.Lit) model.Lit { return l.If(seed*37>>l.Var()&1 == 0) }
		for range 40 {
			a, b, huge := away(lit()), away(lit()), model.Int(rng.Int64()).Mul(model.Int(rng.Int64()))
			sum.AddLits(a, b.Not(), huge)
			sum.AddLits(a, a, model.Int(rng.Int64()).Mul(model.Int(1<<55)))
		}
		m.SetObjective(&sum, false)
		o := uqp.SolveOptions{Save: func(*uqp.Checkpoint) {}}
		o.Effort = uqp.EffortNone
		result, text, err := solveWithProof(m, o)
		require.NoError(t, err)
		require.Equal(t, uqp.Optimal, result.Status)
		_, again, err := solveWithProof(m, uqp.SolveOptions{Resume: reread(t, result.Checkpoint)})
		require.NoError(t, err)
		outcome, err := checkProofs(m, text, again)
		require.NoError(t, err)
		require.Equal(t, "0 0", outcome.Optimum.RatString()+" "+outcome.Loss.RatString())
		text[bytes.Index(text, []byte(`"origin":"`))+len(`"origin":"`)] ^= 1
		_, err = checkProofs(m, text)
		require.ErrorContains(t, err, "not of the model")
	}
}

// spinGlass has a product for one pair in so many, and no fields.
func spinGlass(rng *rand.Rand, n, sparsity int) *model.Model {
	m := &model.Model{Names: testkit.Names(n), Scale: model.IdentityScale()}
	for j := range model.Var(n) {
		for i := range j {
			if w := int64(1 - 2*rng.IntN(2)); rng.IntN(sparsity) == 0 {
				m.Objective = append(m.Objective, model.Term{I: i, J: j, Coef: 2 * w}, model.Term{I: i, J: i, Coef: -w}, model.Term{I: j, J: j, Coef: -w})
			}
		}
	}
	m.Objective = model.Normalize(m.Objective)
	return m
}

// reread passes a checkpoint through its file.
func reread(t *testing.T, c *uqp.Checkpoint) *uqp.Checkpoint {
	var file bytes.Buffer
	require.NoError(t, c.Write(&file))
	c, err := uqp.ReadCheckpoint(&file, "checkpoint")
	require.NoError(t, err)
	return c
}

func TestAProofGoesOnThroughCheckpointsAndParts(t *testing.T) {
	for seed := range 4 {
		m := testkit.Copies(generate.QCQP(testkit.Rand(seed), 16, 1), 1+seed%2)
		o := uqp.SolveOptions{Method: "sdp", NodeLimit: 4, Save: func(*uqp.Checkpoint) {}}
		o.Threads, o.Effort = 1, uqp.EffortNone // with more threads, the nodes that a limit leaves open vary
		result, first, err := solveWithProof(m, o)
		require.NoError(t, err)
		require.Equal(t, uqp.Stopped, result.Status, seed)
		outcome, err := checkProofs(m, first)
		require.NoError(t, err)
		require.Nil(t, outcome.Optimum)
		require.Equal(t, result.Bound.RatString(), outcome.Searched.Bound.RatString())

		o.Resume = reread(t, result.Checkpoint)
		result, second, err := solveWithProof(m, o)
		require.NoError(t, err)

		ctx, cancel := context.WithCancel(t.Context())
		if seed >= 2 {
			cancel() // the nodes are then halved without a search
		}
		var ofSplit, ofMerge bytes.Buffer
		splitting := uqp.SolveOptions{Method: "sdp", Proof: &ofSplit}
		splitting.Threads = 1
		parts, err := uqp.Split(ctx, m, reread(t, result.Checkpoint), 3+3*seed, splitting)
		cancel()
		require.NoError(t, err)
		require.Greater(t, len(parts), 1)
		var ofParts [][]byte
		for k, part := range parts {
			result, text, err := solveWithProof(m, uqp.SolveOptions{Method: "sdp", Resume: reread(t, part)})
			require.NoError(t, err)
			parts[k], ofParts = reread(t, result.Checkpoint), append(ofParts, text)
		}
		merged, err := uqp.Merge(m, parts, uqp.SolveOptions{Proof: &ofMerge})
		require.NoError(t, err)
		require.Equal(t, uqp.Optimal, merged.Status)

		later := append(ofParts, ofMerge.Bytes(), ofSplit.Bytes(), second)
		outcome, err = checkProofs(m, first, later...)
		require.NoError(t, err, seed)
		require.Equal(t, merged.Best.Objective.RatString(), outcome.Optimum.RatString())
		_, err = checkProofs(m, slices.Concat(first, slices.Concat(later...)))
		require.NoError(t, err, "in one file")
		_, err = checkProofs(m, first, later[1:]...)
		require.ErrorContains(t, err, "of a part missing")
		_, err = checkProofs(m, first, later[:len(later)-1]...)
		require.ErrorContains(t, err, "of a part missing")
	}
}

func TestAProofCannotGoOnFromARunWithoutOne(t *testing.T) {
	m := generate.QCQP(testkit.Rand(0), 16, 1)
	result, err := uqp.Solve(t.Context(), m, uqp.SolveOptions{Method: "sdp", NodeLimit: 1, Save: func(*uqp.Checkpoint) {}})
	require.NoError(t, err)
	_, _, err = solveWithProof(m, uqp.SolveOptions{Resume: result.Checkpoint})
	require.ErrorContains(t, err, "no proof can go on from it")
	_, _, err = solveWithProof(m, uqp.SolveOptions{Method: "qcr"})
	require.ErrorContains(t, err, "gives no proof")
}

// The files of testdata/version3/proofs are never written again: they stand for those that users keep.
func TestProofsOfVersion3(t *testing.T) {
	optima := map[string]string{"model": "1260", "bins": "8", "cubic": "-5", "huge": "0"}
	for name, of := range map[string]string{
		"sdp": "model", "cycle": "model", "sweep": "model", "learn": "model", "resumed": "model", "presolve": "model",
		"bins": "bins", "knapsack": "bins", "cubic": "cubic", "huge": "huge",
	} {
		m, _, err := format.ReadFile("testdata/version3/proofs/"+of+".lp", format.Options{})
		require.NoError(t, err)
		text, err := os.ReadFile("testdata/version3/proofs/" + name + ".proof")
		require.NoError(t, err)
		outcome, err := checkProofs(m, text)
		require.NoError(t, err, name)
		require.Equal(t, optima[of], outcome.Optimum.RatString(), name)
	}
}

func TestNoSearchIsAcceptedOfAModelWithCarriedColumns(t *testing.T) {
	m, _, err := format.ReadFile("testdata/version3/proofs/model.lp", format.Options{})
	require.NoError(t, err)
	mixed := *m
	mixed.Carried = &model.Carried{}
	var text bytes.Buffer
	_, err = uqp.Presolve(t.Context(), &mixed, uqp.Options{Effort: uqp.EffortNone, Log: &text})
	require.NoError(t, err)
	text.WriteString(`{"format":"uqp-presolve search","version":3}` + "\n" + `{"end":{"infeasible":true}}`)
	_, err = checkProofs(&mixed, text.Bytes())
	require.ErrorContains(t, err, "carried columns")
}

// A killed run leaves a proof that is cut anywhere after the checkpoint from which the next goes on.
func TestAKilledRunResumesToAWholeProof(t *testing.T) {
	resumed := 0
	for seed := range 6 {
		rng := testkit.Rand(seed)
		m := testkit.Copies(generate.QCQP(rng, 13, 1), 1+seed%2)
		var text savedText
		var saves []*uqp.Checkpoint
		o := uqp.SolveOptions{Method: []bnb.Method{"sdp", "cycle", bnb.Auto}[seed%3], Proof: &text, SaveEvery: time.Millisecond}
		o.Threads, o.Effort, o.Save = 1+seed/2, uqp.EffortNone, func(c *uqp.Checkpoint) { saves = append(saves, c) }
		whole, err := uqp.Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.Len(t, text.synced, len(saves))
		_, err = checkProofs(m, text.Bytes())
		require.NoError(t, err, seed)
		_, err = checkProofs(m, text.Bytes()[:text.synced[0]-2])
		require.ErrorContains(t, err, "cut short")
		for _, k := range []int{0, rng.IntN(len(saves)), len(saves) - 1} {
			killed := text.Bytes()[:text.synced[k]+rng.IntN(min(5000, text.Len()-text.synced[k]))]
			outcome, err := checkProofs(m, killed)
			require.NoError(t, err, seed)
			require.GreaterOrEqual(t, whole.Bound.Cmp(outcome.Searched.Bound)*m.Scale.Unit.Sign(), 0)
			result, rest, err := solveWithProof(m, uqp.SolveOptions{Method: o.Method, Resume: reread(t, saves[k])})
			require.NoError(t, err)
			outcome, err = checkProofs(m, killed, rest)
			require.NoError(t, err, "seed %d, checkpoint %d", seed, k)
			require.Equal(t, whole.Best.Objective.RatString(), outcome.Optimum.RatString())
			resumed += int(min(1, result.Nodes))
		}
	}
	require.Greater(t, resumed, 5)
}

// savedText knows its length at each call of Sync.
type savedText struct {
	bytes.Buffer
	synced []int
}

func (s *savedText) Sync() error {
	s.synced = append(s.synced, s.Len())
	return nil
}
