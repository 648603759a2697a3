package main

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

//go:embed ortools_peer.py
var ortoolsScript string

// printPeers prints a row for each family and size, with the ratio to the faster
// peer. Peers are timed on their solve alone, and must find padsnap's cost.
func (b *bench) printPeers() error {
	b.head("Family", "Points", "padsnap", "LEMON", "OR-Tools", "Ratio")
	for _, n := range b.sizes {
		for _, family := range b.families {
			cells, err := b.race(family, n)
			if err != nil {
				return err
			}
			b.row(append([]string{"`" + family + "`", strconv.Itoa(n)}, cells...))
		}
	}
	return nil
}

func (b *bench) race(family string, n int) (cells []string, err error) {
	command, ours, err := b.plain(family, n)
	if err != nil {
		return nil, err
	}
	network := b.path("network.min")
	total, err := writeNetwork(command, network)
	if err != nil {
		return nil, err
	}
	lemon, err := runLEMON(network, total)
	if err != nil {
		return nil, err
	}
	best, ortools := lemon, "not run"
	if b.python != "" {
		seconds, err := runORTools(b.python, network, total, lemon)
		switch {
		case errors.Is(err, errSlower):
			ortools = "slower"
		case err != nil:
			return nil, err
		default:
			best, ortools = min(best, seconds), inSeconds(seconds)
		}
	}
	return []string{inSeconds(ours.seconds), inSeconds(lemon), ortools, fmt.Sprintf("%.0f", best/ours.seconds)}, nil
}

// writeNetwork has padsnap write its network, and returns its optimum.
func writeNetwork(solve []string, path string) (total string, err error) {
	out, err := exec.Command(solve[0], slices.Concat(solve[1:], []string{"--dimacs", path, "--report", "-"})...).Output()
	if err != nil {
		return "", err
	}
	var report struct {
		Total json.Number `json:"total_displacement"`
	}
	err = json.Unmarshal(out, &report)
	return report.Total.String(), err
}

func runLEMON(network, total string) (seconds float64, err error) {
	out, err := exec.Command("dimacs-solver", "-long", network).CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("%w: %s", err, out)
	}
	found := regexp.MustCompile(`(?s)Run NetworkSimplex.*real: ([^s]+)s.*Min flow cost: (\d+)`).FindSubmatch(out)
	if found == nil || string(found[2]) != total {
		return 0, fmt.Errorf("padsnap's cost is %s, but dimacs-solver says:\n%s", total, out)
	}
	return strconv.ParseFloat(string(found[1]), 64)
}

var errSlower = errors.New("stopped at the time limit")

func runORTools(python, network, total string, limit float64) (seconds float64, err error) {
	command := exec.Command(python, "-c", ortoolsScript, network, fmt.Sprint(limit))
	out, err := command.CombinedOutput()
	if command.ProcessState != nil {
		if status, ok := command.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() && status.Signal() == syscall.SIGALRM {
			return 0, errSlower
		}
	}
	if err != nil {
		return 0, fmt.Errorf("%w: %s", err, out)
	}
	words := strings.Fields(string(out))
	if len(words) != 2 || words[0] != total {
		return 0, fmt.Errorf("padsnap's cost is %s, but OR-Tools says:\n%s", total, out)
	}
	return strconv.ParseFloat(words[1], 64)
}
