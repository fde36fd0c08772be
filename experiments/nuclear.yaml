# The nuclear norm's proved ends close in as the search takes more steps.
task: norm
seed: 1
tensor: gaussian
n: 5
d: 3
norm: {name: nuclear, accuracy: 1e-6}
sweep:
  norm.steps: [2, 3, 4, 6, 8, 12, 16, 24]
labels: {norm.steps: steps, interval: nuclear norm}
plots:
  - {x: norm.steps, y: interval, y_scale: linear}
  - {x: norm.steps, y: width, exponents: false}
