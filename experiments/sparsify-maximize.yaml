# The paper's section 6: sparsify to within epsilon, then bound the small tensor. `direct` bounds f itself.
task: maximize
seed: 1
repeats: 3
tensor: {name: planted, m: 20000, noise: 0}
n: 4
d: 4
relative: true
method: [sparsify-l2k, sparsify-span, direct]
sweep:
  epsilon: [0.8, 0.4, 0.2, 0.1]
plots:
  - {x: epsilon, y: interval, by: method, y_scale: linear, labels: {y: "max |f| on the sphere"}}
