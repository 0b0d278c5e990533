format: 1
name: RP28
references: Public benchmark problem from otbenchmark, which gives Pf = 1.46e-07.
variables:
  x1: {distribution: normal, mean: 78064, sd: 11710}
  x2: {distribution: normal, mean: 0.0104, sd: 0.00156}
limit_states:
  g: x1*x2 - 146.14
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 5.1294}
