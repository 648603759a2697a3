//go:build !linux

package main

// prepareLastWords has nothing to do where the limits on memory are not known.
func prepareLastWords() (start func()) { return func() {} }
