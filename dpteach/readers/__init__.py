"""Reads a teacher's own data from text files and workbooks, as people really save them."""
