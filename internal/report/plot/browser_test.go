package plot

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/samber/lo"
)

// A visit is what a user does on one page.
type visit struct {
	name  string
	page  []byte
	steps string // a function of testdata/steps.js
	link  string // such as #problem=3
	width int    // in pixels; zero is a desktop's
	// judge, if it is not nil, gets what the steps return.
	judge func(t *testing.T, seen []byte)
}

type outcome struct {
	Failures []string
	Checks   int
	Seen     json.RawMessage
}

type browser struct {
	programs []string
	// arguments prepares an empty profile, with which the browser asks the network for nothing of its own.
	arguments func(t *testing.T, profile string) []string
}

var browsers = map[string]browser{
	"chromium": {[]string{"chromium", "chromium-browser"}, chromiumArguments},
	"firefox":  {[]string{"firefox-esr", "firefox"}, firefoxArguments},
}

func chromiumArguments(_ *testing.T, profile string) []string {
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking " +
		"--disable-component-update --disable-sync --window-size=1300,950")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	return append(args, "--user-data-dir="+profile)
}

func firefoxArguments(t *testing.T, profile string) []string {
	t.Helper()
	var preferences map[string]json.RawMessage
	if err := json.Unmarshal(read(t, "testdata/firefox.json"), &preferences); err != nil {
		t.Fatal(err)
	}
	var lines bytes.Buffer
	for name, value := range preferences {
		fmt.Fprintf(&lines, "user_pref(%q, %s);\n", name, value)
	}
	if err := os.WriteFile(filepath.Join(profile, "user.js"), lines.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{"--headless", "--no-remote", "--window-size=1300,950", "--profile", profile}
}

// TestInBrowsers starts each browser once, for all pages, since that takes longer than any of them.
func TestInBrowsers(t *testing.T) {
	if testing.Short() {
		t.Skip("starts browsers")
	}
	var visits []visit
	for name, b := range browsers {
		t.Run(name, func(t *testing.T) {
			program, found := lo.Find(b.programs, isInstalled)
			if !found {
				t.Skip("needs " + name)
			}
			if visits == nil {
				visits = append(sceneVisits(t), runVisits(t)...)
			}
			for i, got := range tour(t, program, b, visits) {
				t.Run(visits[i].name, func(t *testing.T) {
					switch {
					case len(got.Failures) > 0:
						t.Error(strings.Join(got.Failures, "\n"))
					case visits[i].judge != nil:
						visits[i].judge(t, got.Seen)
					case got.Checks == 0:
						t.Error("nothing was checked")
					}
				})
			}
		})
	}
}

func isInstalled(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// tour has a browser make the visits, to pages that are served on the loopback interface.
func tour(t *testing.T, program string, b browser, visits []visit) []outcome {
	t.Helper()
	done := make(chan []outcome, 1)
	server := httptest.NewServer(site(t, visits, done))
	defer server.Close()

	profile := t.TempDir()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var output bytes.Buffer
	command := exec.CommandContext(ctx, program, append(b.arguments(t, profile), server.URL)...)
	// The variable lets a preference turn off Firefox's remote settings.
	command.Env = append(os.Environ(), "HOME="+profile, "MOZ_REMOTE_SETTINGS_DEVTOOLS=1")
	// All the browser's processes share this output, so Run waits until the last has left the profile.
	command.Stdout, command.Stderr, command.WaitDelay = &output, &output, 20*time.Second
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	ended := make(chan struct{})
	var err error
	go func() {
		err = command.Run()
		close(ended)
	}()
	select {
	case outcomes := <-done:
		cancel()
		<-ended
		if len(outcomes) != len(visits) {
			t.Fatalf("%d outcomes of %d visits", len(outcomes), len(visits))
		}
		return outcomes
	case <-ended:
		t.Fatalf("%s ended before the last page: %v\n%.2000s", program, err, &output)
		return nil
	}
}

func site(t *testing.T, visits []visit, done chan<- []outcome) http.Handler {
	t.Helper()
	mux := http.NewServeMux()
	serve := func(pattern string, text []byte) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(text) })
	}
	serve("GET /{$}", fmt.Appendf(nil, "<!DOCTYPE html><body style='margin: 0'><script>%s</script>", read(t, "testdata/tour.js")))
	var list []map[string]any
	for i, v := range visits {
		path := "/" + strconv.Itoa(i)
		script := fmt.Appendf(nil, "<script>%s%s user.visit(visits.%s)</script></body>", read(t, "testdata/user.js"), read(t, "testdata/steps.js"), v.steps)
		serve("GET "+path, bytes.Replace(v.page, []byte("</body>"), script, 1))
		list = append(list, map[string]any{"Path": path + v.link, "Width": cmp.Or(v.width, 1200)})
	}
	serve("GET /visits", lo.Must(json.Marshal(list)))
	mux.HandleFunc("POST /outcomes", func(_ http.ResponseWriter, r *http.Request) {
		var outcomes []outcome
		if err := json.NewDecoder(r.Body).Decode(&outcomes); err != nil {
			t.Error(err)
		}
		done <- outcomes
	})
	return mux
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}
