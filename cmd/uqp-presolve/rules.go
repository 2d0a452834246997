package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp/fixation"
)

func rulesCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "rules",
		Short:   "List the rules, with the effort at which each starts",
		Example: "  uqp-presolve rules",
		Args:    arguments(),
		RunE: action(func(cmd *cobra.Command, _ []string) error {
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, rule := range fixation.Rules() {
				fmt.Fprintf(table, "%s\t%s\t%s\n", rule.Name, [...]string{"none", "fast", "default", "max"}[rule.Effort], rule.Summary)
			}
			return table.Flush()
		}),
	}
}
