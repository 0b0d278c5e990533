# A formula case: any limit states of your own, and systems of them.
format: 1
name: Margin
target: 3.8
variables:
  R: {distribution: lognormal, mean: 300, sd: 30}
  S: {distribution: gumbel, mean: 100, sd: 20}
  K: {distribution: uniform, lower: 0.9, upper: 1.1}
correlations: [[R, S, 0.3]]
definitions: {load: K * S}
limit_states: {margin: R - load, other: 2 * R - 5 * S}
systems: {either: {series: [margin, other]}}
