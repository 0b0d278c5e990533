format: 1
name: undamped oscillator
references: Public benchmark problem from UQTestFuns, which gives Pf = 1.55e-08.
variables:
  x1: {distribution: normal, mean: 1, sd: 0.05}
  x2: {distribution: normal, mean: 1, sd: 0.1}
  x3: {distribution: normal, mean: 0.1, sd: 0.01}
  x4: {distribution: normal, mean: 0.5, sd: 0.05}
  x5: {distribution: normal, mean: 0.45, sd: 0.075}
  x6: {distribution: normal, mean: 1, sd: 0.2}
limit_states:
  g: 3*x4 - abs(2*x5/(x2 + x3)*sin(sqrt((x2 + x3)/x1)*x6/2))
crosscheck:
  - {source: sampling to a CoV below 0.6 %, method: auto, beta: 5.5391}
