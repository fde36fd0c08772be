# Rank against epsilon for the paper's three algorithms beside their bounds, and for the default.
seed: 1
repeats: 5
tensor: {name: planted, m: 200, noise: 0}
n: 6
d: 4
norm: l2
relative: true
algorithm: [energy-increment, maurey, {name: frank-wolfe, step: paper}, auto]
sweep:
  epsilon: {from: 0.64, to: 0.08, count: 4, scale: log}
plots:
  - {x: epsilon, y: rank, bounds: floor}
  - {x: epsilon, y: rank, panels: algorithm, bounds: theorem, where: {algorithm: [energy-increment, maurey, frank-wolfe]}}
  - {x: rank, y: relative_error}
