package format

// A list of entries that pandas saved with to_json or to_dict.

import (
	"bytes"
	"slices"

	"uqp-presolve.example/uqp/format/internal/literal"
)

// readTable reports whether a dict is pandas' list of entries, split or by columns, and then reads it.
func (p *pythonParser) readTable(q literal.Value) bool {
	names, rows := q.Get("columns").Items, q.Get("data").Items
	if names == nil && q.Kind == literal.Dict && len(q.Items) == 2*3 {
		for name, column := range q.Pairs {
			if column.Kind != literal.Dict || len(column.Items) != len(q.Items[1].Items) {
				return false
			}
			names = append(names, name)
		}
		for k := 0; k < len(q.Items[1].Items); k += 2 {
			row := literal.Value{Line: q.Items[1].Items[k].Line}
			for _, column := range q.Pairs {
				if !bytes.Equal(column.Items[k].Text, q.Items[1].Items[k].Text) {
					return false
				}
				row.Items = append(row.Items, column.Items[k+1])
			}
			rows = append(rows, row)
		}
	}
	records := literal.Value{Kind: literal.List}
	for _, row := range rows {
		record := literal.Value{Kind: literal.Dict, Line: row.Line}
		for k := 0; k < len(names) && len(row.Items) == len(names); k++ {
			record.Items = append(record.Items, names[k], row.Items[k])
		}
		if records.Items == nil && (!isRecord(record) || isLabelledSquare(q, names)) {
			return false
		}
		records.Items = append(records.Items, record)
	}
	if records.Items != nil {
		p.readEntries(records)
	}
	return records.Items != nil
}

// isLabelledSquare reports whether the first row of a table has the name of a column, as in a matrix.
func isLabelledSquare(q literal.Value, names []literal.Value) bool {
	index := q.Get("index").Items
	if index == nil {
		index = q.Items[1].Items
	}
	return len(index) > 0 && slices.ContainsFunc(names, func(name literal.Value) bool { return bytes.Equal(name.Text, index[0].Text) })
}
