format: 1
name: RP8
references: Public benchmark problem from otbenchmark, which gives Pf = 0.000784.
variables:
  x1: {distribution: lognormal, mean: 120, sd: 12}
  x2: {distribution: lognormal, mean: 120, sd: 12}
  x3: {distribution: lognormal, mean: 120, sd: 12}
  x4: {distribution: lognormal, mean: 120, sd: 12}
  x5: {distribution: lognormal, mean: 50, sd: 10}
  x6: {distribution: lognormal, mean: 40, sd: 8}
limit_states:
  g: x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6
crosscheck:
  - {source: sampling to a CoV below 0.6 %, method: auto, beta: 3.1603}
