"""Scores any policy: the check that every solution makes of itself, and `compare`."""
