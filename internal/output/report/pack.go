package report

// Derivations are worded by package explain and stored in gzipped chunks. The
// page opens a chunk when a reader first needs it, so its load time hardly
// depends on the size of the log.

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"uqp-presolve.example/uqp/internal/output/explain"
	"uqp-presolve.example/uqp/model"
)

const (
	chunkSize = 4096
	// longestChain is the most lines that the page shows for a variable.
	longestChain = 200
	// The variables that are left share listedInAll of their fixations, but each lists at least leastListed.
	listedInAll = 20_000
	leastListed = 2
)

// packed is the data of the list of variables. Each []byte is gzipped JSON.
type packed struct {
	ChunkSize, Limit, Longest int
	Index                     []byte   // an index
	Variables                 [][]byte // lists of variableRecord
	Lines                     [][]byte // lists of lineRecord, with null for a line that no variable needs
}

// index is what a search needs.
type index struct {
	Names []string
	Kinds []explain.Kind
	Rules []string
	Point []bool
}

// variableRecord is [the sentence of its fate, its lines, the variables that it follows, how many lines are left out].
type variableRecord [4]any

// lineRecord is [text, step less ID, round, rule, substituted, includes, needs, merged],
// where the last two count back from the line. Small numbers compress best.
type lineRecord *[8]any

func pack(log *explain.Log, point []bool) (*packed, error) {
	names := log.Header.Variables
	ix, variables := index{Names: names, Point: point}, make([]variableRecord, len(names))
	listed := min(longestChain, max(leastListed, listedInAll/max(1, log.Footer.Remaining)))
	var wanted []explain.ID
	for v := range model.Var(len(names)) {
		fate := log.Fate(v)
		lines := fate.Lines[:min(len(fate.Lines), listed)]
		ix.Kinds, ix.Rules, wanted = append(ix.Kinds, fate.Kind), append(ix.Rules, fate.Rule), append(wanted, lines...)
		variables[v] = variableRecord{log.Name(v) + " " + fate.Text, lines, fate.Follows, len(fate.Lines) - len(lines)}
	}
	p := &packed{ChunkSize: chunkSize, Limit: explain.DefaultLimit, Longest: longestChain}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	group.Go(func() (err error) {
		p.Index, err = compress(ix)
		return err
	})
	p.Variables = compressChunks(&group, variables)
	p.Lines = compressChunks(&group, lineRecords(log, wanted))
	return p, group.Wait()
}

// lineRecords words the wanted lines and all that they refer to.
func lineRecords(log *explain.Log, wanted []explain.ID) []lineRecord {
	records := make([]lineRecord, log.Lines())
	for ; len(wanted) > 0; wanted = wanted[1:] {
		if id := wanted[0]; records[id] == nil {
			l := log.Line(id)
			records[id] = &[8]any{l.Text, l.Step - int(id), l.Round, l.Rule, l.Substituted, l.Includes, backFrom(id, l.Needs), backFrom(id, l.Merged)}
			wanted = append(append(wanted, l.Needs...), l.Merged...)
		}
	}
	return records
}

func backFrom(id explain.ID, earlier []explain.ID) []explain.ID {
	distances := make([]explain.ID, len(earlier))
	for k, other := range earlier {
		distances[k] = id - other
	}
	return distances
}

// compressChunks returns a list that is filled once the group has finished.
func compressChunks[T any](group *errgroup.Group, items []T) [][]byte {
	chunks := slices.Collect(slices.Chunk(items, chunkSize))
	out := make([][]byte, len(chunks))
	for k, chunk := range chunks {
		group.Go(func() (err error) {
			out[k], err = compress(chunk)
			return err
		})
	}
	return out
}

func compress(value any) ([]byte, error) {
	var out bytes.Buffer
	zipped := gzip.NewWriter(&out)
	encoder := json.NewEncoder(zipped)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	err := zipped.Close()
	return out.Bytes(), err
}
