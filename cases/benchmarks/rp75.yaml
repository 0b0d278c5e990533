format: 1
name: RP75
references: Public benchmark problem from otbenchmark, which gives Pf = 0.009819.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: 3 - x1*x2
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 2.3332}
