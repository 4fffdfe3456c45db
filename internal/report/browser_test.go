package report

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"testing"
	"time"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
)

// harness shows each page in frames of an exact width, since a headless window cannot be
// made as narrow as a phone, and writes what it measures into its own body.
const harness = `<!DOCTYPE html><body>
<iframe src="/suite" width="375"></iframe><iframe src="/suite" width="1100"></iframe><iframe src="/run" width="375"></iframe>
<script>
onload = () => {
  const views = [...document.querySelectorAll("iframe")].map(frame => {
    const doc = frame.contentDocument, width = doc.documentElement.clientWidth;
    doc.querySelectorAll("details").forEach(fold => fold.open = true);
    return {
      Page: frame.getAttribute("src"), Width: width,
      Loaded: [...doc.images].filter(image => image.complete && image.naturalWidth).length,
      Widest: Math.max(...[...doc.images].map(image => image.naturalWidth)),
      Overflowing: [...doc.querySelectorAll("html, body *")]
        .filter(e => e.getBoundingClientRect().right > width + 1 || e.clientWidth && e.scrollWidth > e.clientWidth + 1)
        .map(e => e.tagName + " " + e.textContent.slice(0, 30).replace(/\W/g, " ")),
      Fetched: frame.contentWindow.performance.getEntriesByType("resource").map(entry => entry.name),
    };
  });
  document.body.innerHTML = "<output>" + JSON.stringify(views) + "</output>";
};
</script>`

func TestPageInABrowser(t *testing.T) {
	browser := findBrowser(t)
	grid := sweepSettings(func(s *settings.Request) {
		s.Name, s.Methods, s.Lambda = awkwardName, dozenMethods(), []float64{0.01, 1}
	})
	pages := map[string]page.Document{
		"/suite": suiteDocument(t, constructedSuite(settings.Tuned)),
		"/run":   runDocument(summary.New(reporttest.Run(grid, plausible))),
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if document, ok := pages[r.URL.Path]; !ok {
			_, _ = io.WriteString(w, harness)
		} else if err := document.WriteHTML(w); err != nil {
			t.Error(err)
		}
	}))
	defer server.Close()

	var views []struct {
		Page                  string
		Width, Loaded, Widest int
		Overflowing, Fetched  []string
	}
	must(t, json.Unmarshal(browse(t, browser, server.URL), &views))
	if len(views) != 3 || views[0].Width != 375 {
		t.Fatalf("the harness measured %+v", views)
	}
	for _, view := range views {
		name := fmt.Sprintf("%s at %d px", view.Page, view.Width)
		if want := len(slices.DeleteFunc(page.All[page.Figure](pages[view.Page]), func(f page.Figure) bool { return f.Blank })); view.Loaded != want || want == 0 {
			t.Errorf("%s: %d of %d images loaded", name, view.Loaded, want)
		}
		if view.Widest > view.Width {
			t.Errorf("%s: a figure set for %d px was shrunk", name, view.Widest)
		}
		if len(view.Overflowing)+len(view.Fetched) > 0 {
			t.Errorf("%s: overflowing %q, fetched %q", name, view.Overflowing, view.Fetched)
		}
	}
}

func findBrowser(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("CI needs Chromium on PATH")
	}
	t.Skip("skipped: there is no Chromium on PATH")
	return ""
}

// browse returns the text of the output element of the page at url.
func browse(t *testing.T, browser, url string) []byte {
	t.Helper()
	// Not t.TempDir, whose removal fails the test if a child of the browser is still writing.
	profile, err := os.MkdirTemp("", "chromium") //nolint:usetesting
	must(t, err)
	defer func() { _ = os.RemoveAll(profile) }()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--hide-scrollbars", "--user-data-dir=" + profile, "--dump-dom",
	}
	if os.Geteuid() == 0 { // Chromium's sandbox does not start as root
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, append(args, url)...).Output()
	must(t, err)
	output := regexp.MustCompile(`<output>(\[.*\])</output>`).FindSubmatch(dom)
	if output == nil {
		t.Fatalf("the harness did not finish:\n%.1000s", dom)
	}
	return output[1]
}
