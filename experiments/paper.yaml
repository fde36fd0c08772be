# The five experiments of the paper's section 3.4: Algorithm 1 on planted tensors with noise epsilon/2.
# The paper's ranks were 3, 2, 1 and 4; it could not run the fifth.
seed: 1
repeats: 5
tensor: planted
norm: lr
sampler: uniform
algorithm: energy-increment
epsilon: 0.3
cases:
  - {tensor.m: 10, n: 4, d: 4, r: 4}
  - {tensor.m: 10, n: 4, d: 24, r: 4}
  - {tensor.m: 10, n: 6, d: 18, r: 4}
  - {tensor.m: 10, n: 8, d: 8, r: 8}
  - {tensor.m: 14, n: 12, d: 10, r: 8}
plots:
  - {x: rank, y: error, x_scale: linear}
