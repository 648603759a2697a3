package job

import (
	"time"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A log keeps the warnings and the times of a job, and tells its observer at once.
type log struct {
	observer Observer
	notes    *report.Notes
	warned   map[string]bool

	stage                 string
	started, stageStarted time.Time
}

func newLog(observer Observer) *log {
	notes := &report.Notes{Warnings: []string{}, Seconds: report.Seconds{}}
	return &log{observer: observer, notes: notes, warned: map[string]bool{}, started: time.Now()}
}

// begin ends the stage in hand. The next has a key in the report's seconds, and a label on the progress bar.
func (l *log) begin(key, label string) {
	l.clock()
	l.stage, l.stageStarted = key, time.Now()
	l.observer.Bar.Stage(label)
}

// clock records the time of the stage in hand, and of the whole job, until now.
func (l *log) clock() {
	if l.stage != "" {
		l.notes.Seconds.Set(l.stage, time.Since(l.stageStarted))
		l.notes.Seconds.Set("total", time.Since(l.started))
	}
}

// progress returns what takes the share that is done of one of a stage's equal parts.
func (l *log) progress(part, parts int) func(done float64) {
	return func(done float64) { l.observer.Bar.Set((float64(part) + done) / float64(parts)) }
}

// warn gives each warning once, though two dies may share its cause.
func (l *log) warn(warnings ...string) {
	for _, warning := range inUTF8(warnings) {
		if l.warned[warning] {
			continue
		}
		l.warned[warning], l.notes.Warnings = true, append(l.notes.Warnings, warning)
		if l.observer.Warn != nil {
			l.observer.Warn(warning)
		}
	}
}

// inUTF8 returns a list that is fit for JSON, and so never nil.
func inUTF8(texts []string) []string {
	return lo.Map(texts, func(text string, _ int) string { return textfile.UTF8(text) })
}
