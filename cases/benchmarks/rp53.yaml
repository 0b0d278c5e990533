format: 1
name: RP53
references: Public benchmark problem from otbenchmark, which gives Pf = 0.0313.
variables:
  x1: {distribution: normal, mean: 1.5, sd: 1}
  x2: {distribution: normal, mean: 2.5, sd: 1}
limit_states:
  g: sin(5*x1/2) + 2 - (x1^2 + 4)*(x2 - 1)/20
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 1.8617}
