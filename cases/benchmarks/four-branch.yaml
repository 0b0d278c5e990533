format: 1
name: four-branch
references: Public benchmark problem from otbenchmark, which gives Pf = 0.002223.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: >-
    min(min(3 + 0.1*(x1 - x2)^2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)^2 + (x1 + x2)/sqrt(2)), min(x1 -
    x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2)))
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 2.8447}
