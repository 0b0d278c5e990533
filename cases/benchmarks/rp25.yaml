format: 1
name: RP25
references: Public benchmark problem from otbenchmark, which gives Pf = 4.149e-05.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: max(x1^2 - 8*x2 + 16, -16*x1 + x2 + 32)
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 3.9357}
