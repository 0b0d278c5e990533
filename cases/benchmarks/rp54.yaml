format: 1
name: RP54
references: Public benchmark problem from otbenchmark, which gives Pf = 0.000998.
variables:
  x1: &same {distribution: exponential, mean: 1}
  x2: *same
  x3: *same
  x4: *same
  x5: *same
  x6: *same
  x7: *same
  x8: *same
  x9: *same
  x10: *same
  x11: *same
  x12: *same
  x13: *same
  x14: *same
  x15: *same
  x16: *same
  x17: *same
  x18: *same
  x19: *same
  x20: *same
limit_states:
  g: >-
    x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 + x17 + x18 +
    x19 + x20 - 8.951
crosscheck:
  - {source: quadrature or a closed form, method: auto, beta: 3.0930}
