import numpy as np
import srank
from scipy.optimize import minimize


class Lbfgs(srank.Decomposer):
    """Adds a term at the residual's highest peak, and fits all terms in HS by SciPy's L-BFGS."""

    def decompose(self, request: srank.DecomposeRequest) -> srank.DecomposeResult:
        def loss(flat: np.ndarray) -> tuple[float, np.ndarray]:  # |f - sum of signs[i] <u[:, i], x>^d|^2 - |f|^2
            u = flat.reshape(f.n, -1)
            values, gradients = (srank.Tensor.from_powers(f.d, signs, u) - f).evaluate(u)
            return float(signs @ (values - f.values(u))), (2 * signs * gradients).ravel()

        f, terms = request.tensor, request.start
        while not request.accepts(request.error(terms)):
            if stop := request.limit(terms.rank) or ("stalled" if terms.rank > f.n**f.d else None):
                return srank.DecomposeResult(terms, stop)
            peak = srank.toolkit.draw_best(request, f - terms)
            weights = np.append(terms.weights, peak.values)
            signs, u = np.sign(weights), np.hstack([terms.vectors, peak.points]) * abs(weights) ** (1 / f.d)
            u = minimize(loss, u.ravel(), jac=True, method="L-BFGS-B").x.reshape(u.shape)
            terms = srank.Tensor.from_powers(f.d, signs, u).terms()
        return srank.DecomposeResult(terms, "converged")
