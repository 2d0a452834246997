package main

// The Python package maps a sampler's points back with this command. It is hidden
// because a wheel carries its own program, so the layout below is no promise.

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp/fixation"
)

func expandCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "expand MAP POINTS",
		Short:  "Print a line of bits over all variables for each line of bits over the kept ones",
		Hidden: true,
		Args:   arguments("MAP", "POINTS"),
		RunE:   action(func(cmd *cobra.Command, args []string) error { return expand(cmd.OutOrStdout(), args[0], args[1]) }),
	}
}

func expand(w io.Writer, mapPath, pointsPath string) error {
	undo, err := readUndo(mapPath)
	if err != nil {
		return err
	}
	points, err := os.ReadFile(pointsPath)
	if err != nil {
		return err
	}
	out, point, number := bufio.NewWriter(w), make([]bool, len(undo.Kept())), 0
	for line := range bytes.Lines(points) {
		number++
		line = bytes.TrimSpace(line)
		if len(line) != len(point) || len(bytes.Trim(line, "01")) > 0 {
			return fmt.Errorf("%s:%d: expected %d bits", pointsPath, number, len(point))
		}
		for v, digit := range line {
			point[v] = digit == '1'
		}
		for _, value := range undo.Expand(point) {
			digit := byte('0')
			if value {
				digit = '1'
			}
			out.WriteByte(digit)
		}
		out.WriteByte('\n')
	}
	return out.Flush()
}

func readUndo(path string) (*fixation.Map, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var file struct{ Reduction *fixation.Map }
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("%s:1: the map is damaged: %w", path, err)
	} else if file.Reduction == nil {
		return nil, fmt.Errorf("%s:1: this is not a map", path)
	}
	return file.Reduction, nil
}
