# The five experiments of the paper's section 3.4: Algorithm 1 on planted tensors with noise epsilon/2.
# The paper's own draws are not published, so ranks agree only in size. It could not run the fifth.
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
references:
  paper:
    - {n: 4, d: 4, value: 3}
    - {n: 4, d: 24, value: 2}
    - {n: 6, d: 18, value: 1}
    - {n: 8, d: 8, value: 4}
labels: {reference.paper: the paper, rank: srank}
plots:
  - {x: [m, n, d, r], y: [rank, reference.paper], bounds: none, labels: {y: rank}, title: The paper's five rows}
  - {x: rank, y: error, x_scale: linear, labels: {x: rank}}
tables:
  - {rows: [m, n, d, r], columns: [reference.paper, rank], ranges: true, title: The paper's five rows}
