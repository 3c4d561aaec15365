"""One frozen dataclass per economy: parameters, checks, steady state and closed forms."""
