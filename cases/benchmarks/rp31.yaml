format: 1
name: RP31
references: Public benchmark problem from otbenchmark, which gives Pf = 0.003227.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: 2 - x2 + 256*x1^4
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 2.7238}
