"""The two-sector model, and its simulation.

V depends strongly on total capital k + h and only faintly on how that is shared, yet the faint part
decides the allocation. A polynomial in ln k and ln h would spend its terms on imitating ln(k + h),
with errors as large as that faint part. So ours are in s = ln(k + h) and r = ln(k/h).
"""

import math

import numpy as np

from dpteach.models.two_sector import TwoSector
from dpteach.numerics.jit import inner, kernel
from dpteach.simulation.basis import Terms
from dpteach.simulation.economy import MOST_SAVED, SMALL, TRANSITION, Draws, Economy, Path

# The paper's coefficients, by its numbering, that each start raises from ε. Numbers 8 and 13 go
# with a sector's capital times its own productivity; 10 and 14 with capital times the taste shock.
STARTS: dict[str, dict[int, float]] = {
    "repaired": {8: 1, 13: 1},
    "printed": {},
    "favour k": {8: 2, 10: 4},
    "favour h": {13: 2, 14: 4},
}
PAPER_UNIT = 2.5  # k u′(c) with the paper's parameters; starts are scaled for other ones
FLEETING = 0.01  # in |ρ|
NEWTON_STEPS = 40
LONGEST_STEP = 0.5
WIDEST_RATIO = 4.0  # in |ln k/h|


@inner
def choose_as_printed(
    future: np.ndarray, beta: float, taste: float, resources: float
) -> tuple[float, float]:
    """Equations (8), (10) and (11), which the paper's basis lets us solve by hand."""
    k_per_c = beta * max(future[2], 0.0) / taste
    h_per_c = beta * max(future[1], 0.0) / taste
    c = resources / (1 + k_per_c + h_per_c)
    return k_per_c * c, h_per_c * c


@inner
def derivatives(
    future: np.ndarray, degree: int, s: float, r: float
) -> tuple[float, float, float, float, float]:
    """W_s, W_r, W_ss, W_sr and W_rr, by Horner's rule in r inside Horner's rule in s."""
    W = W_s = W_r = W_ss = W_sr = W_rr = 0.0
    part = len(future)
    for power in range(degree, -1, -1):
        value = slope = curvature = 0.0
        for _ in range(degree - power + 1):
            part -= 1
            value, slope, curvature = (
                value * r + future[part],
                slope * r + value,
                curvature * r + 2 * slope,
            )
        W, W_s, W_ss = W * s + value, W_s * s + W, W_ss * s + 2 * W_s
        W_r, W_sr, W_rr = W_r * s + slope, W_sr * s + W_r, W_rr * s + curvature
    return W_s, W_r, W_ss, W_sr, W_rr


@inner
def shortened(step: float) -> float:
    return min(max(step, -LONGEST_STEP), LONGEST_STEP)


@inner
def choose_by_newton(
    future: np.ndarray, degree: int, beta: float, taste: float, resources: float, total: float
) -> tuple[float, float]:
    """Solve θ₃/c = β E W_s / (k′ + h′) and E W_r = 0, starting from equal shares of `total`.
    Capital is in units of its steady-state total.

    V is concave in r. Where an early W is not, following it would lead far from all the data and
    never back, so the shares are left equal.
    """
    s_start = math.log(min(total, MOST_SAVED * resources))
    s, r, concave = s_start, 0.0, True
    for _ in range(NEWTON_STEPS):
        W_s, W_r, W_ss, W_sr, W_rr = derivatives(future, degree, s, r)
        if concave and not (W_rr < 0 and abs(r) < WIDEST_RATIO):
            s, r, concave = s_start, 0.0, False
            continue
        step_s, step_r = -LONGEST_STEP, shortened(-W_r / W_rr) if concave else 0.0
        if W_s > 0:  # saving would be k′ + h′ = resources × β W_s / (θ₃ + β W_s)
            gap = math.log(resources * beta * W_s / (taste + beta * W_s)) - s
            response = taste / (W_s * (taste + beta * W_s))
            step_s = shortened((gap + response * W_sr * step_r) / max(1 - response * W_ss, 0.1))
        if concave:
            step_r = shortened(-(W_r + W_sr * step_s) / W_rr)
        s, r = s + step_s, r + step_r
        if abs(step_s) + abs(step_r) < 1e-7:  # the error left is about its square
            break
    total, ratio = math.exp(s), math.exp(r)
    return total * ratio / (1 + ratio), total / (1 + ratio)


@kernel
def simulate_two_sectors(
    parameters: tuple[float, float, float, float],
    box: tuple[float, float],
    degree: int,
    future: np.ndarray,
    draws: Draws,
    path: Path,
) -> None:
    """Step 2: choose k′ and h′, hold them within the box, and eat what is left."""
    alpha, beta, delta, steady_total = parameters
    theta = draws.theta
    k = h = 0.0
    for t in range(len(path.c)):
        if t % draws.length == 0:
            k, h = draws.k0[0, t // draws.length], draws.k0[1, t // draws.length]
        output_k, output_h = theta[0, t] * k**alpha, theta[1, t] * h**alpha
        taste, kept = theta[2, t], max(1 - theta[3, t] * delta, 0.0)
        resources = output_k + output_h + kept * (k + h)
        if degree == 1:
            k_wish, h_wish = choose_as_printed(future[:, t], beta, taste, resources)
        else:
            k_wish, h_wish = choose_by_newton(
                future[:, t], degree, beta, taste, resources / steady_total, (k + h) / steady_total
            )
            k_wish, h_wish = k_wish * steady_total, h_wish * steady_total
        k_next = min(max(k_wish, box[0]), box[1])
        h_next = min(max(h_wish, box[0]), box[1])
        if k_next + h_next >= resources:
            affordable = MOST_SAVED * resources / (k_next + h_next)
            k_next, h_next = affordable * k_next, affordable * h_next
        c = resources - k_next - h_next

        path.k[0, t], path.k[1, t], path.k_next[0, t], path.k_next[1, t] = k, h, k_next, h_next
        path.c[t], path.utility[t] = c, taste * np.log(c)
        path.benefit[0, t] = taste / c * (alpha * output_k / k + kept)
        path.benefit[1, t] = taste / c * (alpha * output_h / h + kept)
        path.at_bound[t] = k_next != k_wish or h_next != h_wish
        k, h = k_next, h_next


class TwoSectors(Economy):
    model: TwoSector
    stocks, shocks = 2, 4

    def __init__(self, model: TwoSector, bounds: tuple[float, float], degree: int | None) -> None:
        super().__init__(model, bounds, degree)
        capital = ["ln k", "ln h"] if degree is None else ["ln (k+h)/2k*", "ln k/h"]
        self.basis = Terms(capital, ["ln θ₁", "ln θ₂", "ln θ₃", "ln θ₄"], degree, math.inf)
        self.unit = self.k / self.c

    def draw(self, rng: np.random.Generator, T: int) -> Draws:
        theta = self.model.process.draw(rng, 1, T - 1)[0].T.copy()
        if self.degree is None or abs(self.model.rho) >= FLEETING:
            return Draws(theta, np.full((2, 1), self.k), T)
        # Shocks that do not last leave k = h, and the regression blind to r. Scatter the states.
        scatter = self.model.sigma * rng.standard_normal((2, T // TRANSITION + 1))
        return Draws(theta, self.k * np.exp(scatter), TRANSITION)

    def first_guess(self, start: str) -> np.ndarray:
        b, position = np.zeros(len(self.basis)), self.basis.position
        if self.degree is None:
            b += SMALL
            for number, raised in STARTS[start].items():
                b[number - 1] = raised * self.unit / PAPER_UNIT
            b = self.shift(b, -1)
            b[1] = b[2] = self.unit / self.beta
        else:
            # Sharing capital badly loses output. This is that loss for one period, to second order.
            rental = 1 / self.beta - 1 + self.model.delta
            stake = self.unit * rental / 2
            b[1] = 2 * self.unit / self.beta
            b[position(1, 1)] = -stake * (1 - self.model.alpha) / 2
            b[position(1, 2)], b[position(1, 3)] = stake, -stake
        b[0] = math.log(self.c) / (1 - self.beta)
        return b

    def simulate(self, future: np.ndarray, draws: Draws) -> Path:
        path = Path.empty(2, draws.theta.shape[1])
        parameters = (self.model.alpha, self.beta, self.model.delta, 2 * self.k)
        simulate_two_sectors(parameters, self.box, self.basis.degree, future, draws, path)
        return path

    def x(self, k: np.ndarray) -> np.ndarray:
        if self.degree is None:
            return super().x(k)
        return np.log([(k[0] + k[1]) / (2 * self.k), k[0] / k[1]])

    def slopes(self, path: Path) -> np.ndarray:
        if self.degree is None:
            return super().slopes(path)
        (k, h), (V_k, V_h) = path.k, path.benefit
        return np.array([k * V_k + h * V_h, k * h / (k + h) * (V_k - V_h)])
