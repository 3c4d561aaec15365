"""Reads a teacher's own data from CSV, TSV and xlsx files, as people really save them."""
