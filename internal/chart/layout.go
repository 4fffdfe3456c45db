package chart

import (
	"math"
	"slices"
	"strings"

	"grouprecover/internal/usage"
)

// layout is a figure with everything measured and placed, before any drawing.
type layout struct {
	theme
	width, height float64
	title, note   []textLine
	panels        []placedPanel
	legend        legend
	legendTop     float64
}

// Sizes in ems.
const (
	pageMargin    = 0.6
	narrowestCell = 14
	smallestFrame = 3
)

// newLayout fills a height of 0 with what the panels need.
func newLayout(f Figure, width, height float64) (*layout, error) {
	l := &layout{theme: newTheme(width), width: width, height: height}
	margin := pageMargin * l.em
	inner := width - 2*margin
	note := f.Note
	for _, p := range f.Panels {
		placed := newPlacedPanel(p)
		if (placed.x.floored || placed.y.floored) && !strings.HasSuffix(note, flooredNote) {
			note += " " + flooredNote
		}
		l.panels = append(l.panels, placed)
	}
	l.title, l.note = l.theme.title.wrap(f.Title, inner), l.theme.note.wrap(note, inner)
	l.legend = newLegend(f.Panels, l.theme, inner)

	top := margin + float64(len(l.title))*lineSpacing*l.theme.title.size
	foot := l.legend.height(l.theme) + float64(len(l.note))*lineSpacing*l.theme.note.size + margin
	bottom := math.NaN()
	if height > 0 {
		bottom = height - foot
	}
	bottom, ok := l.placePanels(l.columns(f, inner), box{margin, top, width - margin, bottom})
	if !ok {
		return nil, usage.Errorf("a figure of this size has no room for its %d panels and their legend; make it larger, or leave the height to the program", len(f.Panels))
	}
	l.legendTop, l.height = bottom, bottom+foot
	return l, nil
}

const flooredNote = "Values of zero or less are drawn on the lower edge of the log axis."

func (l *layout) columns(f Figure, width float64) int {
	columns := f.Columns
	if columns <= 0 {
		columns = int(math.Ceil(math.Sqrt(float64(len(f.Panels)))))
	}
	return max(1, min(columns, len(f.Panels), int(width/(narrowestCell*l.em))))
}

// placePanels gives every frame the same size, aligned in rows and columns. Where the
// area's bottom is NaN it chooses one.
func (l *layout) placePanels(columns int, area box) (bottom float64, ok bool) {
	rows := (len(l.panels) + columns - 1) / columns
	if rows == 0 {
		return area.top + l.em, true
	}
	l.dropRepeats(columns)
	// The ticks, and so the margins, depend on the size of the frames, and that on the margins.
	width, height := 0.75*area.width()/float64(columns), 0.5*area.width()/float64(columns)
	var left, right, above, below []float64
	for range 3 {
		left, right, above, below = make([]float64, columns), make([]float64, columns), make([]float64, rows), make([]float64, rows)
		for i := range l.panels {
			m, row, column := l.panels[i].measure(l.theme, width, height), i/columns, i%columns
			left[column], right[column] = max(left[column], m.left), max(right[column], m.right)
			above[row], below[row] = max(above[row], m.top), max(below[row], m.bottom)
		}
		width = (area.width() - sum(left) - sum(right)) / float64(columns)
		height = (area.height() - sum(above) - sum(below)) / float64(rows)
		if math.IsNaN(height) {
			height = l.naturalHeight(width, columns, rows)
		}
		if min(width, height) < smallestFrame*l.em {
			return 0, false
		}
	}
	y := area.top
	for i := range l.panels {
		p, row, column := &l.panels[i], i/columns, i%columns
		x := area.left + sum(left[:column+1]) + sum(right[:column]) + float64(column)*width
		y = area.top + sum(above[:row+1]) + sum(below[:row]) + float64(row)*height
		p.box = box{x, y, x + width, y + height}
		if side := min(width, height); p.Square {
			x, top := x+(width-side)/2, y+(height-side)/2
			p.box = box{x, top, x + side, top + side}
		}
	}
	return y + height + below[rows-1], true
}

// dropRepeats leaves out an axis label or a colour bar that a neighbour shows.
func (l *layout) dropRepeats(columns int) {
	given := slices.Clone(l.panels)
	for i := range l.panels {
		p := &l.panels[i]
		endsRow := (i+1)%columns == 0 || i+1 == len(given)
		p.hasBar = p.Colors != nil && (endsRow || given[i+1].Colors != p.Colors)
		if i%columns > 0 && given[i-1].Y.Label == p.Y.Label && !p.Square {
			p.Y.Label = ""
		}
		if i+columns < len(given) && given[i+columns].X.Label == p.X.Label && !p.Square {
			p.X.Label = ""
		}
	}
}

func (l *layout) naturalHeight(width float64, columns, rows int) float64 {
	switch {
	case l.panels[0].Square:
		return min(width, 20*l.em)
	case columns == 1 && rows > 1:
		return max(0.4*width, 9*l.em)
	case columns == 1:
		return max(0.52*width, 16*l.em)
	}
	return max(0.7*width, 9*l.em)
}

func (l *layout) draw(s surface) {
	p := painter{s, l.theme}
	margin := pageMargin * l.em
	for i, line := range l.title {
		p.write(line, margin, margin+(float64(i)*lineSpacing+0.85)*p.title.size, 0)
	}
	for _, panel := range l.panels {
		panel.draw(p)
	}
	l.legend.draw(p, l.width/2, l.legendTop)
	for i, line := range l.note {
		p.write(line, margin, l.legendTop+l.legend.height(l.theme)+(float64(i)*lineSpacing+1.1)*p.note.size, 0)
	}
}
