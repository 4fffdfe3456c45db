package chart

import "math"

// placedPanel is a panel with its ranges, ticks and position settled.
type placedPanel struct {
	Panel
	box                                box
	hasBar                             bool
	x, y                               scale
	xTicks, yTicks, topTicks, barTicks []placedTick
}

type placedTick struct {
	fraction float64
	label    textLine // empty for a minor tick
}

// Sizes in ems.
const (
	tickLength = 0.35
	tickGap    = 0.6 // from the frame to a tick's label
	labelRoom  = 1.5 // for one line of text beside an axis
	barGap     = 0.7
	barWidth   = 0.8
	widestTick = 10
)

func newPlacedPanel(p Panel) placedPanel {
	xs, ys := p.coordinates()
	return placedPanel{Panel: p, x: newScale(p.X, xs), y: newScale(p.Y, ys)}
}

// measure chooses the ticks for a frame of this size, and returns the room needed on each side.
func (p *placedPanel) measure(t theme, width, height float64) (margins box) {
	if p.Square {
		width = min(width, height)
		height = width
	}
	room := func(label string) float64 {
		if label == "" {
			return 0
		}
		return labelRoom * t.em
	}
	p.xTicks, p.yTicks = horizontalTicks(p.x, t, width), verticalTicks(p.y, t, height)
	if p.Square && p.x.low == p.y.low && p.x.high == p.y.high {
		p.yTicks = p.xTicks
	}
	margins = box{
		left:   tickGap*t.em + widest(p.yTicks) + room(p.Y.Label),
		top:    0.7*t.em + room(p.Title),
		right:  t.em,
		bottom: (tickGap+1.3)*t.em + room(p.X.Label),
	}
	for _, tick := range p.xTicks {
		margins.right = max(margins.right, tick.label.width/2-(1-tick.fraction)*width)
	}
	if p.Top != nil && !p.X.Log {
		top := Axis{Integer: true, Min: p.x.low * p.Top.Factor, Max: p.x.high * p.Top.Factor}
		p.topTicks = horizontalTicks(newScale(top, nil), t, width)
		margins.top += (tickGap+0.5)*t.em + room(p.Top.Label)
	}
	if c := p.Colors; p.hasBar {
		p.barTicks = verticalTicks(newScale(Axis{Min: c.Min, Max: c.Max, Percent: c.Percent}, nil), t, height)
		margins.right = (barGap+barWidth+tickGap+0.8)*t.em + widest(p.barTicks) + room(c.Label)
	}
	return margins
}

func verticalTicks(s scale, t theme, height float64) []placedTick {
	if s.Ticks != nil {
		return placeTicks(s, t, max(int(height/(1.1*t.em)), 1))
	}
	return placeTicks(s, t, min(max(int(height/(1.6*t.em)), 3), 8))
}

// horizontalTicks returns as many ticks as fit side by side.
func horizontalTicks(s scale, t theme, width float64) []placedTick {
	n := min(max(int(width/(2.2*t.em)), 3), 9)
	if s.Ticks != nil {
		n = min(max(len(s.Ticks), 1), int(width/t.em)+1)
	}
	for ; ; n-- {
		ticks, end, crowded := placeTicks(s, t, n), math.Inf(-1), false
		for _, tick := range ticks {
			if centre, half := tick.fraction*width, tick.label.width/2; half > 0 {
				crowded = crowded || centre-half < end+0.6*t.em
				end = centre + half
			}
		}
		if !crowded || n == 1 {
			return ticks
		}
	}
}

func placeTicks(s scale, t theme, n int) (placed []placedTick) {
	for _, tick := range s.ticks(n) {
		placed = append(placed, placedTick{s.fraction(tick.At), t.tick.fit(tick.Label, widestTick*t.em)})
	}
	return placed
}

func widest(ticks []placedTick) (width float64) {
	for _, tick := range ticks {
		width = max(width, tick.label.width)
	}
	return width
}

func (p placedPanel) draw(on painter) {
	f := frame{painter: on, box: p.box, x: p.x, y: p.y, colors: p.Colors}
	if !p.Square {
		p.drawGrid(f)
	}
	var banded []Line
	for _, layer := range p.Layers {
		if line, ok := layer.(Line); ok && line.Low != nil {
			banded = append(banded, line)
		}
	}
	for _, line := range banded {
		line.drawBand(f, len(banded))
	}
	for _, layer := range p.Layers {
		layer.draw(f)
	}
	f.stroke(f.corners(), true, f.hairline())
	f.drawHorizontalAxis(p.xTicks, p.X.Label, f.bottom, 1)
	f.drawVerticalAxis(p.yTicks, p.Y.Label, f.left, -1)
	titleBase := f.top - 0.65*f.em
	if p.topTicks != nil {
		titleBase = f.drawHorizontalAxis(p.topTicks, p.Top.Label, f.top, -1) - 0.4*f.em
	}
	f.write(f.label.fit(p.Title, f.width()+f.em), f.left, titleBase, 0)
	if p.hasBar {
		p.drawColorBar(f)
	}
}

func (p placedPanel) drawGrid(f frame) {
	grid := pen{color: gridColor, width: f.hairline().width}
	for _, tick := range p.xTicks {
		if x := f.left + tick.fraction*f.width(); tick.label.width > 0 {
			f.stroke([]point{{x, f.top}, {x, f.bottom}}, false, grid)
		}
	}
	for _, tick := range p.yTicks {
		if y := f.bottom - tick.fraction*f.height(); tick.label.width > 0 {
			f.stroke([]point{{f.left, y}, {f.right, y}}, false, grid)
		}
	}
}

func (p placedPanel) drawColorBar(f frame) {
	bar := box{f.right + barGap*f.em, f.top, f.right + (barGap+barWidth)*f.em, f.bottom}
	steps := p.Colors.Steps
	if steps <= 0 {
		steps = 64
	}
	for i := range steps {
		band := bar // each runs on under the next, which leaves no seam
		band.bottom -= float64(i) / float64(steps) * bar.height()
		band.top = max(bar.top, band.bottom-2*bar.height()/float64(steps))
		f.fill(band.corners(), p.Colors.color(p.Colors.Min+(float64(i)+0.5)/float64(steps)*(p.Colors.Max-p.Colors.Min)))
	}
	f.stroke(bar.corners(), true, f.hairline())
	f.drawVerticalAxis(p.barTicks, p.Colors.Label, bar.right, 1)
}

func (t placedTick) length(em float64) float64 {
	if t.label.width == 0 {
		return 0.55 * tickLength * em
	}
	return tickLength * em
}

// drawHorizontalAxis draws along the line at y, below it for an outward direction of 1
// and above it for −1. It returns how far the axis reaches.
func (f frame) drawHorizontalAxis(ticks []placedTick, label string, y, outward float64) float64 {
	baseline := func(distance, size float64) float64 {
		return y + outward*distance*f.em + max(outward, 0)*capHeight*size
	}
	for _, tick := range ticks {
		x := f.left + tick.fraction*f.width()
		f.stroke([]point{{x, y}, {x, y + outward*tick.length(f.em)}}, false, f.hairline())
		f.write(tick.label, x, baseline(tickGap+0.1*outward, f.tick.size), 0.5)
	}
	f.write(f.label.fit(label, f.width()+2*f.em), (f.left+f.right)/2, baseline(tickGap+1.3, f.em), 0.5)
	return y + outward*(tickGap+0.8+labelRoom)*f.em
}

// drawVerticalAxis draws along the line at x, to its right for an outward direction of 1
// and to its left for −1.
func (f frame) drawVerticalAxis(ticks []placedTick, label string, x, outward float64) {
	for _, tick := range ticks {
		y := f.bottom - tick.fraction*f.height()
		f.stroke([]point{{x, y}, {x + outward*tick.length(f.em), y}}, false, f.hairline())
		f.write(tick.label, x+outward*tickGap*f.em, y+capHeight*f.tick.size/2, max(-outward, 0))
	}
	baseline := x + outward*(widest(ticks)+(tickGap+0.55)*f.em) + max(outward, 0)*capHeight*f.em
	f.writeUpwards(f.label.fit(label, f.height()+2*f.em), baseline, (f.top+f.bottom)/2)
}
