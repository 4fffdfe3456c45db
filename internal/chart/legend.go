package chart

import (
	"fmt"
)

// legendKey is a layer's entry in the legend; one with no label is left out.
type legendKey struct {
	label  string
	sample func(p painter, b box)
}

// legend is a centred table of keys, in as few rows as the width allows.
type legend struct {
	keys    []legendKey
	labels  []textLine
	columns []float64 // the width of each
}

// Sizes in ems.
const (
	sampleWidth = 2.5
	sampleGap   = 0.5
	keyGap      = 1.4
	legendRow   = 1.5
)

const mostKeys = 40

func newLegend(panels []Panel, t theme, width float64) legend {
	var l legend
	seen := map[string]bool{"": true}
	var series, rules []Layer
	for _, p := range panels {
		for _, layer := range p.Layers {
			if _, ok := layer.(Rule); ok {
				rules = append(rules, layer)
			} else {
				series = append(series, layer)
			}
		}
	}
	for _, layer := range append(series, rules...) {
		if key := layer.key(); !seen[key.label] {
			seen[key.label] = true
			l.keys = append(l.keys, key)
		}
	}
	if extra := len(l.keys) - (mostKeys - 1); extra > 1 {
		l.keys = append(l.keys[:mostKeys-1], legendKey{fmt.Sprintf("and %d more", extra), func(painter, box) {}})
	}
	for _, key := range l.keys {
		l.labels = append(l.labels, t.label.fit(key.label, width-(sampleWidth+sampleGap)*t.em))
	}
	for rows := 1; rows <= len(l.keys); rows++ {
		l.columns = make([]float64, (len(l.keys)+rows-1)/rows)
		for i, label := range l.labels {
			j := i % len(l.columns)
			l.columns[j] = max(l.columns[j], label.width+(sampleWidth+sampleGap+keyGap)*t.em)
		}
		if sum(l.columns)-keyGap*t.em <= width {
			break
		}
	}
	return l
}

func (l legend) height(t theme) float64 {
	if len(l.keys) == 0 {
		return 0
	}
	rows := (len(l.keys) + len(l.columns) - 1) / len(l.columns)
	return (float64(rows)*legendRow + 0.3) * t.em
}

func (l legend) draw(p painter, centre, top float64) {
	left := centre - (sum(l.columns)-keyGap*p.em)/2
	for i, key := range l.keys {
		row, column := i/len(l.columns), i%len(l.columns)
		x, y := left+sum(l.columns[:column]), top+(float64(row)+0.5)*legendRow*p.em
		key.sample(p, box{x, y - 0.42*p.em, x + sampleWidth*p.em, y + 0.42*p.em})
		p.write(l.labels[i], x+(sampleWidth+sampleGap)*p.em, y+capHeight*p.em/2, 0)
	}
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
