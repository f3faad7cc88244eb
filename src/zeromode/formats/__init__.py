"""File formats: DIMACS and its dialects in, the competition's lines and JSON out."""
