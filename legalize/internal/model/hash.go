package model

// Mix returns bits that look random, by multiplicative hashing.
func Mix(salt uint32, k int32) uint32 {
	h := (salt + uint32(k)) * 0x85ebca6b
	h = (h ^ h>>15) * 0xc2b2ae35
	return h ^ h>>16
}

// Scatter returns a number from 0 to 1 that looks random.
func Scatter(seed uint32, k int32) float64 { return float64(Mix(seed*0x9e3779b1, k)) / (1 << 32) }
