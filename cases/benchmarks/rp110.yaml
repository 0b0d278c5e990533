format: 1
name: RP110
references: Public benchmark problem from otbenchmark, which gives Pf = 3.19e-05.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: min(min(0.85 - 0.1*x1, 4 - x1), max(2.3 - x2, 0.5 - 0.1*x2))
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 3.9979}
