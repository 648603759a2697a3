// Package warm makes the process start faster, and is imported for that alone.
// On a virtual machine, the page faults of the packages' initializers take
// longer than their code. Only the program imports it, never the libraries.
package warm
