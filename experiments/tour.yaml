# The example of docs/tour.md: rank and proved floor of one quartic, as the tolerance falls.
tensor: {poly: "x^4 + 6*x^2*y^2 + y^4 + x^2*z^2"}
norm: [hs, linf]
prove: true
sweep:
  epsilon: [2.5, 1, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02]
labels: {hs: HS, linf: L∞}
plots:
  - {x: epsilon, y: rank, panels: norm, y_scale: linear, bounds: floor}
