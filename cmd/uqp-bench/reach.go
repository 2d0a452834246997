package main

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
)

//go:embed anneal.py
var annealScript string

// record is a value, and the time at which a run first had it.
type record struct {
	value float64
	at    time.Duration
}

// searcher is a column of the table. A run may end once it has the goal. Its last record has the time of its end.
type searcher struct {
	title string
	run   func(ctx context.Context, path string, seed int, goal float64) ([]record, error)
}

func reachCommand(b *bench) *cobra.Command {
	var values, heuristics []string
	var threads []int
	var seeds int
	var mqlib, python string
	cmd := &cobra.Command{
		Use:   "reach FOLDER",
		Short: "Seconds to reach given cuts of graphs, beside other heuristics",
		Long: "Prints the median over the seeds, without the time to read a graph. That is processor time for one thread,\n" +
			"and time by the clock for more. The solver is the one that is built into this program.",
		Example: "  uqp-bench reach graphs --value G22=13340,G22=13358 --threads 1,2 --python python3 --mqlib bin/MQLib",
		RunE: b.action(func(ctx context.Context) error {
			if seeds < 1 || len(values) == 0 {
				return errors.New("give a --value, and at least one seed")
			}
			var searchers []searcher
			for _, count := range threads {
				searchers = append(searchers, b.builtIn(count))
			}
			if python != "" {
				searchers = append(searchers, b.external("dwave-samplers", python, "-c", annealScript))
			}
			for k := 0; k < len(heuristics) && mqlib != ""; k++ {
				searchers = append(searchers, b.external(heuristics[k], mqlib, "-nv", "-h", heuristics[k]))
			}
			return b.reachTable(ctx, searchers, values, seeds)
		}),
	}
	cmd.Flags().StringSliceVar(&values, "value", nil, "add a row for `NAME=CUT`")
	cmd.Flags().IntSliceVar(&threads, "threads", []int{1}, "a column for each of these `counts`")
	cmd.Flags().IntVar(&seeds, "seeds", 5, "make `N` runs for each cell")
	cmd.Flags().StringVar(&python, "python", "", "add simulated annealing, by a `program` that has dwave-samplers")
	cmd.Flags().StringVar(&mqlib, "mqlib", "", "add the heuristics of this `program`")
	cmd.Flags().StringSliceVar(&heuristics, "heuristic", []string{"BURER2002", "FESTA2002GVNSPR"}, "their `codes`")
	return cmd
}

func (b *bench) builtIn(threads int) searcher {
	return searcher{fmt.Sprint("`--threads ", threads, "`"), func(ctx context.Context, path string, seed int, goal float64) ([]record, error) {
		m, _, err := format.ReadFile(path, format.Options{Format: "maxcut"})
		if err != nil {
			return nil, err
		}
		ctx, stop := context.WithTimeout(ctx, b.limit)
		defer stop()
		o := uqp.SolveOptions{SearchProgress: func(now uqp.Snapshot) {
			if cutOf(now) >= goal {
				stop()
			}
		}}
		o.Threads, o.Seed = threads, uint64(seed)
		began, before := time.Now(), processorTime()
		result, err := uqp.Solve(ctx, m, o)
		if err != nil {
			return nil, err
		}
		var records []record
		for _, then := range result.History {
			records = append(records, record{cutOf(then), then.Elapsed})
		}
		if threads == 1 {
			records = onProcessor(records, timing{time.Since(began), processorTime() - before})
		}
		return records, nil
	}}
}

func cutOf(s uqp.Snapshot) float64 {
	if s.Objective == nil {
		return math.Inf(-1)
	}
	cut, _ := s.Objective.Float64()
	return cut
}

// external runs a program that takes the flags of MQLib, and prints its records as that does.
func (b *bench) external(title, program string, args ...string) searcher {
	return searcher{title, func(ctx context.Context, path string, seed int, _ float64) ([]record, error) {
		flags := []string{"-fM", path, "-r", fmt.Sprint(b.limit.Seconds()), "-s", fmt.Sprint(seed)}
		output, took, err := execute(ctx, b.limit+grace, "", program, slices.Concat(args, flags)...)
		if err != nil {
			return nil, err
		}
		var records []record
		for _, found := range regexp.MustCompile(number+":"+number).FindAllStringSubmatch(string(output), -1) {
			value, _ := strconv.ParseFloat(found[1], 64) // a number that does not parse counts as 0
			at, _ := strconv.ParseFloat(found[2], 64)
			records = append(records, record{value, time.Duration(at * float64(time.Second))})
		}
		if records == nil {
			return nil, fmt.Errorf("%s printed no value", title)
		}
		last := records[len(records)-1]
		return onProcessor(append(records, record{last.value, max(last.at, b.limit)}), took), nil
	}}
}

// onProcessor scales times by the share of its life that a run had a core.
func onProcessor(records []record, took timing) []record {
	for k := 0; k < len(records) && took.processor > 0; k++ {
		records[k].at = time.Duration(float64(records[k].at) * took.processor.Seconds() / took.wall.Seconds())
	}
	return records
}

func (b *bench) reachTable(ctx context.Context, searchers []searcher, values []string, seeds int) error {
	goals := map[string][]float64{}
	for _, spec := range values {
		name, text, _ := strings.Cut(spec, "=")
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !slices.ContainsFunc(b.instances, func(in instance) bool { return in.name == name }) {
			return fmt.Errorf("--value %s: it needs the name of an instance, then = and a number", spec)
		}
		goals[name] = append(goals[name], value)
	}
	titles := []string{"Graph", "Cut"}
	for _, s := range searchers {
		titles = append(titles, s.title)
	}
	b.heading(titles...)
	for _, in := range b.instances {
		runs := make([][][]record, len(searchers))
		for k := 0; k < len(searchers)*seeds && goals[in.name] != nil; k++ { // in turns, so that all meet the same load
			s := searchers[k%len(searchers)]
			records, err := s.run(ctx, in.path, 1+k/len(searchers), slices.Max(goals[in.name]))
			if err = errors.Join(err, ctx.Err()); err != nil {
				return fmt.Errorf("%s, %s: %w", in.name, s.title, err)
			}
			runs[k%len(searchers)] = append(runs[k%len(searchers)], records)
		}
		for _, goal := range goals[in.name] {
			cells := []string{in.name, spell(&goal)}
			for _, own := range runs {
				cells = append(cells, medianTime(own, goal))
			}
			b.row(cells...)
		}
	}
	return nil
}

// medianTime returns a cell. Where the median run misses the goal, that has its time and its cut.
func medianTime(runs [][]record, goal float64) string {
	var ends []record
	for _, records := range runs {
		end := records[len(records)-1]
		if at := slices.IndexFunc(records, func(r record) bool { return r.value >= goal }); at >= 0 {
			end = record{goal, records[at].at}
		}
		ends = append(ends, end)
	}
	slices.SortFunc(ends, func(a, b record) int { return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(a.at, b.at)) })
	median := ends[len(ends)/2]
	if median.value < goal {
		return fmt.Sprintf("> %s (%s)", seconds(median.at), spell(&median.value))
	}
	return seconds(median.at)
}
