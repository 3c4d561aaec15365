"""The `dpteach` command."""
