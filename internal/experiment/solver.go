package experiment

import (
	"context"

	"grouprecover/internal/decode"
	"grouprecover/internal/record"
	"grouprecover/internal/settings"
)

// solver is one worker. It keeps its memory from one problem to the next.
type solver struct{ worker decode.Worker }

// solve generates the task's problem once, and passes each of its solves to keep.
func (w *solver) solve(ctx context.Context, s settings.Settings, t task, keep func(record.Record) error) error {
	w.worker.Load(s.Spec(t.problem))
	latest := map[settings.Method]record.Record{}
	for _, key := range t.keys {
		r, solved := latest[key.Method]
		if !solved || !key.Method.IsReference() { // a reference method is the same at every λ
			request := requestFor(s, key)
			outcome, err := w.worker.Run(ctx, request)
			if err != nil {
				return err
			}
			r = record.Record{RelError: outcome.RelError, Iterations: outcome.Iterations, Trace: request.Trace}
			latest[key.Method] = r
		}
		r.Key = key
		if err := keep(r); err != nil {
			return err
		}
	}
	return nil
}

func requestFor(s settings.Settings, key record.Key) decode.Request {
	request := decode.Request{
		Algorithm: algorithmOf(s.Protocol, key.Method), Penalty: key.Method.Penalty(),
		Lambda: key.Lambda, Step: s.Step, Iterations: s.Iterations,
	}
	if length := s.TraceLength(); length > 0 {
		request.Trace = make([]float64, length)
	}
	return request
}

func algorithmOf(protocol settings.Protocol, method settings.Method) decode.Algorithm {
	switch {
	case method == settings.AMP:
		return decode.AMP
	case method == settings.Oracle:
		return decode.Oracle
	case protocol == settings.Tuned:
		return decode.Tuned
	default:
		return decode.Proximal
	}
}
