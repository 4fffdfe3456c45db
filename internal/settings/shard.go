package settings

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// MaxShards is the most shards that a run can be cut into.
const MaxShards = 100_000

// Shard is share Index of Count, counting from 0. The zero Shard is the whole run.
// A pointer to one serves as the --shard flag.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// IsWhole reports whether the shard leaves nothing to other shards.
func (s Shard) IsWhole() bool { return s.Count <= 1 }

// String gives "I/N", and nothing for the zero Shard.
func (s Shard) String() string {
	if s == (Shard{}) {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type implements pflag.Value.
func (*Shard) Type() string { return "I/N" }

// Set implements pflag.Value.
func (s *Shard) Set(text string) error {
	left, right, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(left)
	count, errCount := strconv.Atoi(right)
	if errIndex != nil || errCount != nil || index < 0 || index >= count || count > MaxShards {
		return fmt.Errorf("use I/N with 0 ≤ I < N ≤ %d, such as 0/4", MaxShards)
	}
	*s = Shard{index, count}
	return nil
}

// Problem names one random problem of a run. Every method and every λ solves it.
type Problem struct {
	Shape
	K, Trial int
}

// Problems yields a shard's problems trial by trial, so that a run that is cut short has
// sampled the whole grid, and so that more trials only add to each shard.
//
// Problems are dealt out in turn, and the shards' sizes differ by at most one. Each trial
// starts one cell further on; otherwise 32 shards of k = 1-32 would each get a single k,
// and some would cost far more than others.
func (s Settings) Problems(shard Shard) iter.Seq[Problem] {
	shapes := s.Shapes()
	cells := len(shapes) * len(s.K)
	return func(yield func(Problem) bool) {
		for i := shard.Index; i < cells*s.Trials; i += max(shard.Count, 1) {
			trial := i / cells
			cell := (i + trial) % cells
			if !yield(Problem{shapes[cell/len(s.K)], s.K[cell%len(s.K)], trial}) {
				return
			}
		}
	}
}
