"""Models to start from: `dp.CustomGrowth(**EXAMPLES["Poverty trap"])`, and rewards to type."""

CRRA = "c^(1 - γ) / (1 - γ)"
# The firm sells what it can of the demand θ, and then orders up to x′.
INVENTORY = "p min(x, θ) - c (x' - max(x - θ, 0)) - K (x' > max(x - θ, 0)) - h x' if x' >= x - θ"
# A machine of age x costs m x to run, and K θ to replace.
REPLACEMENT = "-m x - K θ (x' = 0) if x' = 0 or x' = x + 1"
# x is the wage, or 0 without a job. The offer θ can be taken, and is then kept for ever.
JOB_SEARCH = "(x' if x' > 0 else b) if x' = x or x = 0 and x' = θ"
# Ore sells at p, and costs more to dig as the mine empties.
MINE = "p (x - x') - (x - x')^2 / (1 + x) if x' <= x"
# Profit, less investment, less a cost of changing the capital stock quickly.
ADJUSTMENT = "θ x^α - (x' - (1 - δ) x) - φ (x' - x)^2 / (2 x)"

EXAMPLES: dict[str, dict] = {
    # The elasticity of substitution between capital and labour is 1/(1 − ρ).
    "CES production": {
        "utility": CRRA,
        "resources": "θ (α k^ρ + 1 - α)^(1/ρ) + (1 - δ) k",
        "parameters": {"gamma": 2.0, "alpha": 0.4, "rho": -0.5, "delta": 0.1},
        "beta": 0.95,
    },
    # Only consumption above c_min gives utility, so the poor save little.
    "Subsistence consumption": {
        "utility": "ln(c - c_min)",
        "resources": "θ k^α + (1 - δ) k",
        "parameters": {"c_min": 0.6, "alpha": 0.33, "delta": 0.1},
        "beta": 0.95,
    },
    # A share τ of output is taken and not given back.
    "Tax on output": {
        "utility": CRRA,
        "resources": "(1 - τ) θ k^α + (1 - δ) k",
        "parameters": {"gamma": 2.0, "tau": 0.25, "alpha": 0.33, "delta": 0.1},
        "beta": 0.95,
    },
    # Productivity rises from 1 to 1 + A as capital passes κ. The poor find the climb too costly.
    "Poverty trap": {
        "utility": "ln(c)",
        "resources": "θ k^α (1 + A k^6 / (κ^6 + k^6)) + (1 - δ) k",
        "parameters": {"alpha": 0.33, "A": 1.0, "kappa": 4.0, "delta": 0.2},
        "beta": 0.85,
    },
}
