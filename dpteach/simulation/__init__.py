"""The value function by simulation: Maliar and Maliar (2005).

The paper calls the coefficients β and the discount factor δ. Here they are `b` and `beta`.
Inside this package time is the last axis: capital is k[stock, t] and the shocks theta[shock, t].
"""
