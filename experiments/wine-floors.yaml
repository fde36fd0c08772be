# How close the proved floor comes to the rank, on the fourth moment of the UCI Wine data (Aeberhard and Forina, CC BY 4.0).
seed: 1
tensor: {file: data/wine.csv, moment: 4, standardize: true}
norm: [hs, l2, l4]
relative: true
prove: true
sweep:
  epsilon: [0.4, 0.3, 0.2, 0.14, 0.1, 0.07, 0.05]
labels: {hs: HS, l2: L₂, l4: L₄}
plots:
  - {x: epsilon, y: rank, panels: norm, y_scale: linear, title: Rank and proved floor of the wine data}
tables:
  - {pivot: norm, columns: [floor, rank]}
