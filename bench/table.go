package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const absent = "–"

// A table is rows of cells in aligned columns.
type table struct {
	// widths are the least, so that tables line up with each other. A negative one aligns left.
	widths []int
	rows   [][]string
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) String() string {
	widths := slices.Clone(t.widths)
	for _, row := range t.rows {
		for i, cell := range row {
			if n := utf8.RuneCountInString(cell); widths[i] < 0 {
				widths[i] = min(widths[i], -n)
			} else {
				widths[i] = max(widths[i], n)
			}
		}
	}
	var text strings.Builder
	for _, row := range t.rows {
		line := ""
		for i, cell := range row {
			line += fmt.Sprintf("  %*s", widths[i], cell)
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

// markdown takes the first row as the heading, and ignores the widths.
func (t *table) markdown() string {
	var text strings.Builder
	for i, row := range t.rows {
		for _, cell := range row {
			text.WriteString(strings.TrimRight("| "+cell, " ") + " ")
		}
		text.WriteString("|\n")
		if i == 0 {
			text.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return text.String()
}

// figure prints a measurement with about the digits that it has.
func figure(x float64) string {
	switch {
	case x < 0.1:
		return fmt.Sprintf("%.2g", x)
	case x < 10:
		return fmt.Sprintf("%.2f", x)
	}
	return fmt.Sprintf("%.1f", x)
}
