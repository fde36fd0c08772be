# How few fourth powers, with positive weights, add up to |x|^4? Eight searches of one night each.
tensor: radial
n: 7
d: 4
epsilon: 1e-8
algorithm: {name: auto, positive: true}
keep_trying: true
timeout: 28000
sweep:
  search_seed: {from: 1, to: 8}
slurm: {time: "8:00:00", tasks: 8}
plots:
  - {x: search_seed, y: rank}
tables:
  - {rows: n, columns: [rank, floor], best: true}
