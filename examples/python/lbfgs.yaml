# SciPy's L-BFGS against the default algorithm, on the fourth moment of the wine data.
plugin_dirs: [.]
tensor: {file: ../../experiments/data/wine.csv, moment: 4, standardize: true}
relative: true
sweep:
  algorithm: [lbfgs, auto]
  epsilon: [0.4, 0.3, 0.2]
