# Independent component analysis. The table mixes four independent sources by the matrix in data/mixing.csv.
# Whitened, its fourth cumulant has one term per source, and each record's `directions` are that matrix's columns.
seed: 1
repeats: 3
tensor: {file: data/mixed-sources.csv, cumulant: 4, whiten: true}
relative: true
sweep:
  epsilon: [0.8, 0.6, 0.4, 0.15]
