// Package trial holds only a property test. It makes small random designs from the features of
// LEF and DEF that are easy to get wrong, legalizes them in every wire mode, and compares the
// report with what a slow extraction of its own finds before and after. That extraction shares
// no code with the program, not even the readers.
//
// PADSNAP_DESIGNS sets the number of designs, and PADSNAP_SEED the first seed. If PADSNAP_KEEP
// names a folder, the files of each design that fails are left there.
package trial
