"""A series of similar linear programmes, max c·x subject to G x ≤ h, solved by HiGHS.

Two things make it quick. Each programme starts from the basis of the one before. And HiGHS sees a
row only once some trial x has violated it, which most shape constraints never are. A wide box
keeps x finite while rows are still missing.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np

STATUS = highspy.HighsModelStatus
TOLERANCES = (1e-10, 1e-9, 1e-7)  # on violations: the tightest HiGHS takes, then ones to retry with
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,  # the rows come scaled
    "simplex_strategy": 0,  # primal or dual, whichever suits the basis
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which costs nothing to restart
    "small_matrix_value": 1e-12,
    "simplex_iteration_limit": 20_000,
}


class Vertex(NamedTuple):
    """If the programme is not `bounded`, x is a feasible point on the box."""

    x: np.ndarray
    multipliers: np.ndarray  # one for each row
    bounded: bool


def _sparse(G: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where each row starts, and the column and value of each nonzero entry."""
    entries = np.flatnonzero(G)
    starts = entries.searchsorted(np.arange(len(G)) * G.shape[1])
    return starts.astype(np.int32), (entries % G.shape[1]).astype(np.int32), G.ravel()[entries]


class Series:
    """Every programme has the same number of rows. Columns may be added at the end."""

    def __init__(self, first_rows: np.ndarray, box: float) -> None:
        self.pivots = 0  # for the last programme
        self._rows, self._box = first_rows, box
        self._basis: highspy.HighsBasis | None = None
        self._highs = highspy.Highs()
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)

    def maximise(self, G: np.ndarray, h: np.ndarray, c: np.ndarray) -> Vertex | None:
        """None if rounding errors defeat HiGHS."""
        self.pivots = 0
        inside = self._solve(G, h, c, self._box)
        if not isinstance(inside, Vertex):
            return None
        if inside.bounded:
            return inside
        self._rows, self._basis = np.arange(len(G)), None
        outside = self._solve(G, h, c, np.inf)
        if isinstance(outside, Vertex):
            self._box = max(self._box, 10 * float(abs(outside.x).max()))
            return outside
        return inside if outside == STATUS.kUnbounded else None

    def _solve(self, G: np.ndarray, h: np.ndarray, c: np.ndarray, box: float) -> Any:
        """The best `Vertex` with every |x_j| ≤ box, or else HiGHS's status."""
        for tolerance in TOLERANCES:
            self._highs.setOptionValue("primal_feasibility_tolerance", tolerance)
            self._load(G[self._rows], h[self._rows], c, box)
            while (status := self._run()) == STATUS.kOptimal:
                solution = self._highs.getSolution()
                x = np.array(solution.col_value)
                if not self._add_violated_rows(G, h, x, tolerance):
                    self._basis, multipliers = self._highs.getBasis(), np.zeros(len(G))
                    multipliers[self._rows] = np.negative(solution.row_dual).clip(0)
                    return Vertex(x, multipliers, bool(abs(x).max() < 0.999 * box))
            self._basis = None
            if status == STATUS.kUnbounded:
                break
        return status

    def _load(self, G: np.ndarray, h: np.ndarray, c: np.ndarray, box: float) -> None:
        (rows, columns), matrix = G.shape, _sparse(G)
        bounds = np.full(columns, -box), np.full(columns, box), np.full(rows, -np.inf), h
        layout = int(highspy.MatrixFormat.kRowwise)
        sense = int(highspy.ObjSense.kMinimize)
        sizes = (columns, rows, len(matrix[2]))
        continuous = np.zeros(columns, np.int32)
        self._highs.passModel(*sizes, layout, sense, 0.0, -c, *bounds, *matrix, continuous)
        if self._basis is not None:
            known = self._basis.col_status
            if new := columns - len(known):
                self._basis.col_status = known + [highspy.HighsBasisStatus.kLower] * new
            self._highs.setBasis(self._basis)

    def _run(self) -> Any:
        self._highs.run()
        self.pivots += max(int(self._highs.getInfoValue("simplex_iteration_count")[1]), 0)
        return self._highs.getModelStatus()

    def _add_violated_rows(
        self, G: np.ndarray, h: np.ndarray, x: np.ndarray, tolerance: float
    ) -> bool:
        """Neighbouring rows are much alike, so of each violated run it adds only the worst."""
        excess = np.zeros(len(G) + 2)
        excess[1:-1] = np.einsum("ij,j->i", G, x) - h  # `@` would wake threads, at a loss
        excess[1 + self._rows] = 0
        new = np.flatnonzero(excess[1:-1] >= np.maximum(excess[:-2], excess[2:]).clip(tolerance))
        if len(new):
            matrix = _sparse(G[new])
            bounds = np.full(len(new), -np.inf), h[new]
            self._highs.addRows(len(new), *bounds, len(matrix[2]), *matrix)
            self._rows = np.concatenate([self._rows, new])
        return len(new) > 0
