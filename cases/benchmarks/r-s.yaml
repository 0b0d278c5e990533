format: 1
name: R-S
references: Public benchmark problem from otbenchmark, which gives Pf = 0.07865.
variables:
  x1: {distribution: normal, mean: 4, sd: 1}
  x2: {distribution: normal, mean: 2, sd: 1}
limit_states:
  g: x1 - x2
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 1.4142}
