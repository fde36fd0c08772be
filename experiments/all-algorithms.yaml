# Six algorithms on a tensor of every generator: which needs the fewest terms, and at what cost in time.
seed: 1
repeats: 3
n: 6
d: 4
relative: true
epsilon: 0.1
sweep:
  tensor:
    - {name: planted, m: 10, noise: 0}
    - {name: coherent, m: 10, coherence: 0.5}
    - gaussian
    - radial
    - monomial
    - {name: formula, entry: "sin(i*j*k*l)"}
  algorithm: [auto, refine, subspace-power, energy-increment, frank-wolfe, maurey]
plots:
  - {x: tensor, y: rank, bounds: floor}
  - {profile: rank}
  - {profile: seconds}
tables:
  - {rows: algorithm, pivot: tensor, columns: rank}
