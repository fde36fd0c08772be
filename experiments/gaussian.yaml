# The paper's open problem: how the approximate rank of an isotropic Gaussian tensor grows with n.
# The true rank lies between the floor and the rank that is found. Each norm goes as far as a few seconds allow.
seed: 1
repeats: 3
tensor: gaussian
epsilon: 0.5
relative: true
algorithm: {name: auto, effort: 0}
timeout: 60
sweep:
  d: [3, 4]
cases:
  - {norm: [hs, l2], n: [4, 5, 6, 8, 10, 12, 16]}
  - {norm: [l1, l4], n: [4, 5, 6, 8, 10, 12]}
  - {norm: [linf, nuclear], n: [4, 5, 6, 7, 8]}
plots:
  - {x: n, y: [rank, floor], panels: [norm, d], bounds: none, exponents: true}
tables:
  - {rows: [d, norm], columns: [rank, floor], growth: n}
  - {rows: [d, n], pivot: norm, columns: [rank, floor]}
