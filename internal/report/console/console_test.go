package console

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func say(c *Console) {
	c.Printf("%s\n", c.Good("fine"))
	c.Warnf("net %s", "a\x1b[2J")
	c.Error(errors.New("no"))
}

func TestLogsStayPlain(t *testing.T) {
	var out, err strings.Builder
	c := New(&out, &err, false)
	say(c)
	if out.String() != "fine\n" || err.String() != "warning: net a\ufffd[2J\nerror: no\n" {
		t.Errorf("got %q and %q", &out, &err)
	}
}

func TestQuietKeepsOnlyErrors(t *testing.T) {
	var all strings.Builder
	c := New(&all, &all, true)
	c.err.terminal = true
	say(c)
	if all.String() != "error: no\n" || c.Progress("reading") != nil {
		t.Errorf("got %q", &all)
	}
}

func TestBarWaitsAndCleansUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		c := New(&screen, &screen, false)
		c.err.terminal = true
		after := func(d time.Duration) string {
			time.Sleep(d)
			synctest.Wait()
			c.mu.Lock()
			defer c.mu.Unlock()
			return screen.String()
		}
		bar := c.Progress("reading")
		bar.Set(1)
		if got := after(time.Second); got != "" {
			t.Errorf("a short run drew %q", got)
		}
		after(time.Second)
		bar.Stage("solving")
		bar.Set(0.42)
		if got := after(time.Second); !strings.Contains(got, "solving  42%") {
			t.Errorf("a long run drew %q", got)
		}
		bar.Close()
		bar.Close()
		if got := after(time.Second); !strings.HasSuffix(got, " \r") {
			t.Errorf("the bar was not wiped: %q", got)
		}
	})
}

func TestALogGetsAPlainLineNowAndThen(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		bar := New(nil, &log, false).Progress("reading")
		time.Sleep(10 * time.Second)
		bar.Stage("mending wires")
		bar.Set(0.25)
		time.Sleep(11 * time.Second)
		bar.Close()
		if want := "progress: reading for 5s\nprogress: mending wires for 10s, 25% done, about 30s left\n"; log.String() != want {
			t.Errorf("got %q, want %q", &log, want)
		}
	})
}

func TestProgressCanBeTurnedOffAlone(t *testing.T) {
	t.Setenv("PADSNAP_NO_PROGRESS", "1")
	var log strings.Builder
	c := New(nil, &log, false)
	c.Warnf("mind")
	if c.Progress("reading") != nil || log.String() != "warning: mind\n" {
		t.Errorf("got a bar, or %q", &log)
	}
}
