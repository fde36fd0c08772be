# The paper's open problem: the approximate rank of an isotropic Gaussian tensor, across n, d and r.
seed: 1
repeats: 3
tensor: gaussian
norm: lr
epsilon: 0.5
algorithm: [energy-increment, {name: auto, effort: 0}]
sweep:
  n: [3, 4, 5, 6, 7]
  d: [3, 4]
  r: [2, 4, inf]
labels: {auto: auto at effort 0}
plots:
  - {x: n, y: rank, panels: [d, r]}
tables:
  - {rows: [d, n], pivot: [algorithm, r], columns: rank}
