format: 1
name: RP14
references: Public benchmark problem from otbenchmark, which gives Pf = 0.0007728.
variables:
  x1: {distribution: uniform, lower: 70, upper: 80}
  x2: {distribution: normal, mean: 39, sd: 0.1}
  x3: {distribution: gumbel, mean: 1500, sd: 350}
  x4: {distribution: normal, mean: 400, sd: 0.1}
  x5: {distribution: normal, mean: 250000, sd: 35000}
limit_states:
  g: x1 - 32/(pi*x2^3)*sqrt(x3^2*x4^2/16 + x5^2)
crosscheck:
  - {source: sampling to a CoV below 0.6 %, method: auto, beta: 3.1656}
