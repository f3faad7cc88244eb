"""Rewrites that keep the count, one technique a file here and in `native/simplify`."""
