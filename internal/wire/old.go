package wire

// MendScene is the old name of Mend.
var MendScene = Mend
