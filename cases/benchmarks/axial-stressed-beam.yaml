format: 1
name: axial stressed beam
references: Public benchmark problem from otbenchmark, which gives Pf = 0.0292.
variables:
  x1: {distribution: lognormal, mean: 300, sd: 30}
  x2: {distribution: normal, mean: 75000, sd: 5000}
limit_states:
  g: x1 - x2/(100*pi)
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 1.8927}
