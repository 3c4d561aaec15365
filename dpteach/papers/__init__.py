"""The four papers' tables and figures: their published numbers, and ours computed beside them."""
