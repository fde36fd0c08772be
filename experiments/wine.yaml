# The fourth moment of the UCI Wine data (Aeberhard and Forina, CC BY 4.0): 178 wines, 13 standardised columns.
seed: 1
repeats: 3
tensor: {file: data/wine.csv, moment: 4, standardize: true}
norm: hs
relative: true
sampler: ascent
algorithm: [energy-increment, auto]
sweep:
  epsilon: [0.5, 0.3, 0.2, 0.14, 0.1]
