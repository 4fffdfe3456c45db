package settings

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"grouprecover/internal/usage"
)

func TestAStyleIsReadSpeltAndChangesNoRun(t *testing.T) {
	config := filepath.Join(t.TempDir(), "paper.toml")
	text := `method = "bp,omp"` + "\n" + `label = ['OMP=Block OMP, k=5', 'bp=BP']` + "\nno-guides = true\n"
	if err := os.WriteFile(config, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	src := Source{Config: config, Flags: map[string]string{"label": `bp=\ell_{2,p=1} (a,b=c),2:0.5=half`, "color": "omp=#AA00ff"}}
	s, _, err := src.Resolve(Sweep)
	want := map[Method]string{"omp": "Block OMP, k=5", "bp": `\ell_{2,p=1} (a,b=c)`, "2:1/2": "half"}
	if err != nil || !maps.Equal(s.Style.Labels, want) || s.Style.Colors["omp"] != "#aa00ff" || !s.Style.NoGuides {
		t.Fatalf("got %+v, %v", s.Style, err)
	}
	again, _, err := Source{Config: DefaultConfig, Flags: map[string]string{"label": s.Text(OptionLabel), "method": "omp,2:1,bp"}}.Resolve(Sweep)
	if err != nil || !maps.Equal(again.Style.Labels, want) {
		t.Errorf("spelt and read again, the labels are %q, %v", again.Style.Labels, err)
	}
	plain := s
	if plain.Style = (Style{}); len(s.Differences(plain)) > 0 {
		t.Error("a style makes another run")
	}
	if restyled, err := src.Restyle(again); err != nil || !slices.Equal(restyled.Methods, []Method{"bp", "omp"}) || !restyled.Style.NoGuides {
		t.Errorf("restyled, the run is %+v, %v", restyled, err)
	}
	for key, text := range map[string]string{"label": "BOMP", "color": "omp=red", "x-scale": "cubic", "method": "sbl", "k": "99"} {
		if _, err := (Source{Flags: map[string]string{key: text}}).Restyle(s); !usage.Is(err) {
			t.Errorf("--%s %s gives %v", key, text, err)
		}
	}
}
