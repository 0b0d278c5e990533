format: 1
name: RP22
references: Public benchmark problem from otbenchmark, which gives Pf = 0.004207.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: 2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)^2
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 2.6350}
