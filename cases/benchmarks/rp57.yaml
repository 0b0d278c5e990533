format: 1
name: RP57
references: Public benchmark problem from otbenchmark, which gives Pf = 0.0284.
variables:
  x1: {distribution: normal, mean: 0, sd: 1}
  x2: {distribution: normal, mean: 0, sd: 1}
limit_states:
  g: min(max(3 - (x1^2) + x2^3, 2 - x1 - 8*x2), (x1 + 3)^2 + (x2 + 3)^2 - 4)
crosscheck:
  - {source: sampling to a CoV below 0.6 %, method: auto, beta: 1.9054}
