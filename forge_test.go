package uqp_test

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/method"
	splitters "uqp-presolve.example/uqp/internal/search/split"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// The lines of a proof without presolve are its header, its closing record and the header of the search, and then steps.
const firstStep = 3

type searchStep struct {
	Node        int64           `json:"node"`
	Lemmas      int64           `json:"lemmas,omitempty"`
	Root        *int            `json:"root,omitempty"`
	Split       []model.Lit     `json:"split,omitempty"`
	Other       int64           `json:"other,omitempty"`
	Ties        [][2]model.Lit  `json:"ties,omitempty"`
	Open        bool            `json:"open,omitempty"`
	By          string          `json:"by,omitempty"`
	Bound       int64           `json:"bound,omitempty"`
	Certificate json.RawMessage `json:"certificate,omitempty"`
}

func allEqual(ties [][2]model.Lit, x []bool) bool {
	return !slices.ContainsFunc(ties, func(t [2]model.Lit) bool { return t[0].Holds(x) != t[1].Holds(x) })
}

// disturbed changes some of the numbers in a certificate.
func disturbed(rng *rand.Rand, value any) any {
	switch v := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			v[key] = disturbed(rng, v[key])
		}
	case []any:
		for k := range v {
			v[k] = disturbed(rng, v[k])
		}
	case string: // of varints
		text, _ := base64.StdEncoding.DecodeString(v)
		var changed []byte
		for number, length := binary.Varint(text); length > 0; number, length = binary.Varint(text) {
			if text = text[length:]; rng.IntN(40) == 0 {
				number = []int64{-number, number + 1, number - 1, 0, number << 20, math.MaxInt64, math.MinInt64}[rng.IntN(7)]
			}
			changed = binary.AppendVarint(changed, number)
		}
		return changed
	case float64:
		if rng.IntN(12) == 0 {
			return []float64{-v, v + 1, v - 1, 2 * v, 0, 1000 * v, -3, 1 << 62}[rng.IntN(8)]
		}
	}
	return value
}

// falsified returns a step that cuts off the optimum x of the given value, which lies in its node.
func falsified(rng *rand.Rand, s searchStep, x []bool, value int64) searchStep {
	s.Bound, s.Ties = value+1, slices.Clone(s.Ties)
	if len(s.Ties) > 0 && rng.IntN(3) == 0 {
		s.Ties[0] = [2]model.Lit{model.Lit(rng.IntN(2 * len(x))), model.Lit(rng.IntN(2*len(x)+2) - 2)}
	}
	if len(s.Ties) > 0 && allEqual(s.Ties, x) {
		s.Ties[rng.IntN(len(s.Ties))][1] ^= 1
	}
	var certificate any
	if rng.IntN(3) > 0 && json.Unmarshal(s.Certificate, &certificate) == nil {
		s.Certificate, _ = json.Marshal(disturbed(rng, certificate))
	}
	return s
}

// isRefutation reports whether a line has all the lemmas of a proof.
func isRefutation(lines []string, at int) bool {
	return !slices.ContainsFunc(slices.Concat(lines[:at], lines[at+1:]), func(line string) bool { return strings.Contains(line, `"lemmas"`) }) &&
		!slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, `"certificate":{`) })
}

// falsifiedLemmas returns a refutation of an optimum of the given value. Its last bytes, which are the empty lemma, stay.
func falsifiedLemmas(rng *rand.Rand, s searchStep, value int64) searchStep {
	const kept = 4
	var text []byte
	if json.Unmarshal(s.Certificate, &text) == nil && len(text) > kept && rng.IntN(3) > 0 {
		text[rng.IntN(len(text)-kept)] = byte(rng.IntN(40))
	}
	s.Bound = value + 1
	s.Certificate, _ = json.Marshal(text)
	return s
}

func joined(lines []string) []byte { return []byte(strings.Join(lines, "\n")) }

func TestForgedSearchesAreRejected(t *testing.T) {
	names, forged := method.ProvingNames(), map[string]int{}
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := []*model.Model{generate.QCQP(rng, 9, 1), generate.QUBO(rng, 9, 0.8), generate.Knapsack(rng, 9, 1), testkit.Conflicts(rng, 9),
			testkit.Circuit(rng, 11), testkit.Bins(rng, 4, 3)}[seed%6]
		o := uqp.SolveOptions{Method: bnb.Method(names[rng.IntN(len(names))])}
		o.Threads, o.Effort = 1, uqp.EffortNone
		_, text, err := solveWithProof(m, o)
		best, optima := testkit.Optima(m)
		if err != nil || optima == nil || splitters.Mirrored(m) != nil || !isConnected(m) {
			continue
		}
		lines := strings.Split(string(bytes.TrimSpace(text)), "\n")
		reject := func(kind string, at int, changed ...string) {
			_, err := checkProofs(m, joined(slices.Concat(lines[:at], changed, lines[at+1:])))
			require.Error(t, err, "seed %d, line %d: %s", seed, at+1, changed)
			forged[kind]++
		}
		regions := map[int64][][2]model.Lit{}
		for at := firstStep; at < len(lines)-1; at++ {
			var s searchStep
			require.NoError(t, json.Unmarshal([]byte(lines[at]), &s))
			if s.Lemmas != 0 {
				for try := 0; try < 8 && isRefutation(lines, at); try++ {
					line, _ := json.Marshal(falsifiedLemmas(rng, s, best/model.Granularity(m.Objective)))
					reject("lemmas", at, string(line))
				}
				continue
			}
			region := slices.Clip(regions[s.Node])
			regions[s.Node] = append(region, s.Ties...)
			if s.Split != nil {
				regions[s.Node] = append(region, [2]model.Lit(s.Split))
				regions[s.Other] = append(region, [2]model.Lit{s.Split[0], s.Split[1].Not()})
			}
			if s.Root != nil || s.Ties == nil {
				reject("missing", at)
			}
			if s.Split != nil {
				reject("split", at)
				s.Other = s.Node
				line, _ := json.Marshal(s)
				reject("split", at, string(line))
			}
			for _, x := range optima[:min(len(optima), 3)] {
				for try := 0; try < 4 && s.By != "" && allEqual(region, x); try++ {
					line, _ := json.Marshal(falsified(rng, s, x, best/model.Granularity(m.Objective)))
					reject(s.By+map[bool]string{true: " ties"}[s.Ties != nil]+map[bool]string{true: " gates"}[bytes.Contains(s.Certificate, []byte("gates"))], at, string(line))
				}
			}
		}
		last := len(lines) - 1
		if n := strings.Count(string(text), `"root"`); n == 1 && last > firstStep+1 && !isRefutation(lines, firstStep) {
			// A run that breaks off before its last node has ended proves no more than one without steps.
			saved := strings.Replace(lines[last], `"end"`, `"saved"`, 1)
			_, unsearched := checkProofs(m, joined(slices.Concat(lines[:firstStep], []string{saved})))
			_, killed := checkProofs(m, joined(slices.Concat(lines[:firstStep], []string{saved}, lines[firstStep:last-1])))
			require.Equal(t, unsearched, killed, seed)
			forged["killed"]++
		}
		reject("end", last)
		reject("end", last, `{"end":{"infeasible":true}}`)
		reject("end", last, `{"end":{"bound":"`+m.Scale.Value(best+1).RatString()+`"}}`)
		reject("end", last, `{"end":{"bound":"`+m.Scale.Value(best).RatString()+`","point":"0"}}`)
		reject("saved", last, `{"saved":{"bound":"`+m.Scale.Value(best+1).RatString()+`"}}`)
		reject("mirrored", firstStep-1, strings.Replace(lines[firstStep-1], "}", `,"mirrored":[0]}`, 1))
		reject("model", firstStep-1, strings.Replace(lines[firstStep-1], `"model":"`, `"model":"0`, 1))
	}
	for _, kind := range []string{"missing", "split", "killed", "propagation", "propagation ties", "sdp", "sdp ties", "sum", "sum ties", "elimination", "elimination gates", "stages", "products", "products ties", "lemmas"} {
		require.Positive(t, forged[kind], "%s, of %v", kind, forged)
	}
}

func isConnected(m *model.Model) bool { return slices.Max(shape.Components(m)) == 0 }
