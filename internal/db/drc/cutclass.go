package drc

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A cutClass is a size of cut.
type cutClass struct {
	name          string
	width, length int64
	cuts          int // how many it counts for
}

const noClass = -1

func (c *converter) cutClass(class lef.CutClass) {
	a, b := c.length(class.Width), c.length(class.Length)
	c.cut.classes = append(c.cut.classes, cutClass{class.Name, min(a, b), max(a, b), class.Cuts})
}

func (l *cutRules) classNamed(name string) int {
	return slices.IndexFunc(l.classes, func(class cutClass) bool { return class.name == name })
}

func (l *cutRules) classOf(cut geom.Rect) int {
	return slices.IndexFunc(l.classes, func(class cutClass) bool { return class.width == widthOf(cut) && class.length == lengthOf(cut) })
}

// A cutTable gives the spacing of cuts by their classes, and by the edges that they turn to each other.
type cutTable struct {
	fallback int64
	entries  map[[2]cutEdge][2]int64 // for cuts that do not run side by side, and for those that do
	centers  map[[2]int]bool         // the pairs of classes that are measured between centres
	uniform  bool                    // the fallback holds for all
}

// A cutEdge is the long or the short edge of the cuts of a class.
type cutEdge struct {
	class int
	end   bool
}

func (c *converter) cutTable(source lef.CutSpacingTable) {
	t := &cutTable{fallback: c.length(source.Default), entries: map[[2]cutEdge][2]int64{}, centers: map[[2]int]bool{}}
	t.uniform = source.CenterToCenter == nil
	c.cut.reach = max(c.cut.reach, t.fallback)
	for _, row := range source.Rows {
		for i, column := range source.Columns {
			spacings := [2]int64{c.length(row.Spacings[i][0]), c.length(row.Spacings[i][1])}
			t.set(c.cutEdges(row.CutEdge), c.cutEdges(column), spacings)
			t.uniform = t.uniform && spacings == [2]int64{t.fallback, t.fallback}
			c.cut.reach = max(c.cut.reach, spacings[0], spacings[1])
		}
	}
	for _, pair := range source.CenterToCenter {
		for _, a := range c.cutEdges(lef.CutEdge{Class: pair[0], Edge: "END"}) {
			for _, b := range c.cutEdges(lef.CutEdge{Class: pair[1], Edge: "END"}) {
				t.centers[[2]int{a.class, b.class}], t.centers[[2]int{b.class, a.class}] = true, true
			}
		}
	}
	c.cut.tables = append(c.cut.tables, t)
}

// cutEdges returns the edges that the head of a row or a column stands for.
func (c *converter) cutEdges(head lef.CutEdge) (edges []cutEdge) {
	for class := range c.cut.classes {
		if c.cut.classes[class].name != head.Class && !strings.EqualFold(head.Class, "ALL") {
			continue
		}
		if head.Edge != "END" {
			edges = append(edges, cutEdge{class, false})
		}
		if head.Edge != "SIDE" {
			edges = append(edges, cutEdge{class, true})
		}
	}
	if edges == nil {
		c.unchecked("LEF58_SPACINGTABLE CUTCLASS " + head.Class)
	}
	return edges
}

// set enters spacings both ways round. Where a table is not symmetric, the larger holds.
func (t *cutTable) set(rows, columns []cutEdge, spacings [2]int64) {
	for _, a := range rows {
		for _, b := range columns {
			old := t.entries[[2]cutEdge{a, b}]
			larger := [2]int64{max(old[0], spacings[0]), max(old[1], spacings[1])}
			t.entries[[2]cutEdge{a, b}], t.entries[[2]cutEdge{b, a}] = larger, larger
		}
	}
}

// distance returns how far apart two cuts must be.
func (t *cutTable) distance(l *cutRules, a, b geom.Rect) cutDistance {
	if t.uniform {
		return cutDistance{length: t.fallback}
	}
	classA, classB := l.classOf(a), l.classOf(b)
	lookUp := func(endA, endB bool, column int) int64 {
		if spacings, ok := t.entries[[2]cutEdge{{classA, endA}, {classB, endB}}]; ok {
			return spacings[column]
		}
		return t.fallback
	}
	d := cutDistance{centers: t.centers[[2]int{classA, classB}]}
	dx, dy := planar.Gaps(a, b)
	column := 0
	if min(dx, dy) < 0 {
		column = 1
	}
	// Across a gap in x, a cut turns its short edge to the other if it is long in x.
	if dx >= 0 || dy < 0 {
		d.length = lookUp(a.Dx() > a.Dy(), b.Dx() > b.Dy(), column)
	}
	if dy >= 0 {
		d.length = max(d.length, lookUp(a.Dy() > a.Dx(), b.Dy() > b.Dx(), column))
	}
	return d
}
