"""One growth model, every method, and one yardstick."""
