# What the angle rule and the sample size do to Algorithm 1. max_cosine 1 is no rule; the paper used 0.8.
seed: 1
repeats: 9
tensor: {name: planted, m: 10, noise: 0.05}
n: 8
d: 8
norm: l8
epsilon: 0.15
sampler: uniform
algorithm: energy-increment
sweep:
  sampler.max_cosine: [0.6, 0.8, 0.9, 1]
  sampler.count: [100, 1000, 10000, 100000]
labels: {sampler.count: points per draw, sampler.max_cosine: largest cosine}
plots:
  - {x: sampler.count, y: rank, by: sampler.max_cosine, bounds: none, exponents: false}
  - {x: sampler.count, y: seconds, by: sampler.max_cosine, exponents: false}
