format: 1
name: RP107
references: Public benchmark problem from otbenchmark, which gives Pf = 2.92e-07.
variables:
  x1: &same {distribution: normal, mean: 0, sd: 1}
  x2: *same
  x3: *same
  x4: *same
  x5: *same
  x6: *same
  x7: *same
  x8: *same
  x9: *same
  x10: *same
limit_states:
  g: 5*sqrt(10) - (x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10)
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 5.0000}
