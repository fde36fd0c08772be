# Independent component analysis. The table mixes four independent sources by the matrix in data/mixing.csv.
# Whitened, its fourth cumulant has one term per source, and each record's `directions` are that matrix's columns.
seed: 1
repeats: 3
tensor: {file: data/mixed-sources.csv, cumulant: 4, whiten: true}
truth: data/mixing.csv
relative: true
sweep:
  epsilon: [0.8, 0.6, 0.4, 0.15]
labels: {recovery.recovered: directions recovered}
plots:
  - x: epsilon
    y: [recovery.mean_cosine, recovery.least_cosine]
    x_scale: linear
    y_scale: linear
    labels: {y: "|cosine| to the true direction", recovery.mean_cosine: mean, recovery.least_cosine: worst}
    title: How well the four directions came back
  - {x: epsilon, y: recovery.recovered, x_scale: linear, y_scale: linear}
tables:
  - {columns: [rank, recovery.recovered, recovery.mean_cosine, recovery.least_cosine], title: The directions}
