package runfolder

import (
	"encoding/json"
	"strings"
)

// FormatVersion is the format in which this program writes a folder. It reads the older ones too.
//
// Format 3 describes itself. A file of rows names its columns, and what an older file lacks has
// its default, so a new parameter, setting or measure needs no new format.
const FormatVersion = 3

// Scripts read columns by their place, so each header starts with that of the format before.
// Traces are tied to the text of their rows: these lines must never change.
const (
	trialsHeader1 = "k,trial,method,rel_error,diverged,iterations,m,group_size,intra,sigma,lambda"
	trialsHeader2 = trialsHeader1 + ",support_recovered,failed,group_count,snr,matrix_kind,signal,vectors"
	trialsHeader3 = trialsHeader2 + ",params,support_f1,noise,psnr"
	timesHeader2  = "k,trial,method,seconds,m,group_count,group_size,intra,sigma,snr,matrix_kind,signal,vectors,lambda"
	timesHeader3  = timesHeader2 + ",params,noise"
)

var (
	trialsLayout = layoutOf(trialsHeader3).with(dimensionColumns(), measureColumns())
	timesLayout  = layoutOf(timesHeader3).with(dimensionColumns())
)

func (m Manifest) trialsLayout() layout { return m.withArguments(trialsLayout) }
func (m Manifest) timesLayout() layout  { return m.withArguments(timesLayout) }

// withArguments adds the column that only a run on the user's problems has.
func (m Manifest) withArguments(columns layout) layout {
	if m.Settings.Problem.IsZero() {
		return columns
	}
	return columns.with(layoutOf(argumentsColumn))
}

// isCutHeader reports whether a crash may have left this line in place of a whole header.
func (m Manifest) isCutHeader(line string) bool {
	return strings.HasPrefix(m.trialsLayout().header(), line) || strings.HasPrefix(m.timesLayout().header(), line)
}

// unknownKey returns a key of stored settings that was lost in reading them, or "".
func unknownKey(stored map[string]json.RawMessage, read any) string {
	var known map[string]json.RawMessage
	data, _ := json.Marshal(read) // it came from JSON
	_ = json.Unmarshal(data, &known)
	for key := range stored {
		if known[key] == nil {
			return key
		}
	}
	return ""
}
