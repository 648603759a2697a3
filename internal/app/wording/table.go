package wording

func init() {
	register(sentences{
		"too-many-places":  "{number} is out of range at the {places} decimal places in use: the limit is 18 digits in all; --decimals N rounds the files to N places",
		"moves-for-places": "the file is a list of moves in database units, as --moves writes it; for the final places in microns, write a bump map with --bmap",
	})
}
