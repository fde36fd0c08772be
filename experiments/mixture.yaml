# The means of a Gaussian mixture whose four diagonal covariances are unknown. Where three indices differ, the third
# moment holds only the means' cubes: every other entry has variances in it. So a fit on those entries finds the means,
# and one in HS does not. The true means are the columns of data/mixture-means.csv.
seed: 1
repeats: 3
tensor: {file: data/mixture.csv, moment: 3}
truth: data/mixture-means.csv
sweep:
  norm: [hs, {name: entries, keep: distinct}]
  rank: [2, 3, 4, 5]
labels: {recovery.recovered: means recovered}
plots:
  - x: rank
    y: recovery.mean_cosine
    by: norm
    x_scale: linear
    y_scale: linear
    labels: {y: "mean |cosine| to the true means"}
    title: How well the four means came back
tables:
  - {columns: [recovery.recovered, recovery.mean_cosine, recovery.least_cosine], title: The means}
