format: 1
name: RCC dam
references: Che Muda et al., A Reliability-Based Risk Analysis of a Roller Compacted Concrete Dam, 2025.
notes: >-
  Sliding in nine scenarios, by a spreadsheet (Taylor series) and MATLAB (Monte Carlo). Silt and drain
  geometry are missing, so the mean factors of safety and the swings of the unit weight are inputs here.
  The target is the paper's limit of 1e-4 a year: the three S1 scenarios exceed it and the others do
  not, as published. The events do not exclude each other, so they are not added up. The sd of the friction
  angle is inferred from the swings of Table 5, so their agreement is no check; that of the β and the Pf is.
provenance:
  published: [mean factors of safety, swings of the unit weight, unit weight, mean friction angle, event probabilities]
  inferred: [sd of the friction angle 10.3° from the swings of Table 5]
target: 3.719
variables:
  friction_angle: {distribution: normal, mean: 45, sd: 10.3, unit: degrees}
  concrete_unit_weight: {distribution: normal, mean: 24.5, sd: 0.735, unit: kN/m³}
  mean_factor: 1
  weight_swing: 0
definitions:
  factor: >-
    (mean_factor + weight_swing / 2 * (concrete_unit_weight - 24.5) / 0.735)
    * tan(radians(min(friction_angle, 89)))
limit_states:
  sliding: factor - 1
situations:                          # the probability is that of water × silt × drains
  S1-D1: {occurrence: 1.0e-01, variables: {mean_factor: 2.24, weight_swing: 0.13}}
  S1-D2: {occurrence: 2.0e-03, variables: {mean_factor: 1.76, weight_swing: 0.13}}
  S1-D3: {occurrence: 1.0e-03, variables: {mean_factor: 1.35, weight_swing: 0.13}}
  S2-D1: {occurrence: 1.0e-04, variables: {mean_factor: 1.92, weight_swing: 0.11}}
  S2-D2: {occurrence: 2.0e-06, variables: {mean_factor: 1.39, weight_swing: 0.11}}
  S2-D3: {occurrence: 1.0e-06, variables: {mean_factor: 1.04, weight_swing: 0.11}}
  S3-D1: {occurrence: 1.0e-05, variables: {mean_factor: 1.86, weight_swing: 0.11}}
  S3-D2: {occurrence: 2.0e-07, variables: {mean_factor: 1.35, weight_swing: 0.11}}
  S3-D3: {occurrence: 1.0e-07, variables: {mean_factor: 1.0, weight_swing: 0.11}}
crosscheck:
  - {source: Table 3, situation: S1-D1, method: taylor, beta: 2.026, tolerance: &close {beta: 0.02}}
  - {source: Table 3, situation: S1-D2, method: taylor, beta: 1.363, tolerance: *close}
  - {source: Table 3, situation: S1-D3, method: taylor, beta: 0.632, tolerance: *close}
  - {source: Table 3, situation: S2-D1, method: taylor, beta: 1.602, tolerance: *close}
  - {source: Table 3, situation: S2-D2, method: taylor, beta: 0.723, tolerance: *close}
  - {source: Table 3, situation: S2-D3, method: taylor, beta: 0.089, tolerance: *close, cause: error in the source,
     known_difference: "The printed value has the wrong sign, and is all but that of the Monte Carlo column beside it."}
  - {source: Table 3, situation: S3-D1, method: taylor, beta: 1.527, tolerance: *close}
  - {source: Table 3, situation: S3-D2, method: taylor, beta: 0.638, tolerance: *close}
  - {source: Table 3, situation: S3-D3, method: taylor, beta: -0.192, tolerance: *close}
  - {source: Table 3, situation: S1-D1, method: monte-carlo, beta: 2.025, tolerance: *close}
  - {source: Table 3, situation: S1-D2, method: monte-carlo, beta: 1.484, tolerance: *close}
  - {source: Table 3, situation: S1-D3, method: monte-carlo, beta: 0.807, tolerance: *close}
  - {source: Table 3, situation: S2-D1, method: monte-carlo, beta: 1.688, tolerance: *close}
  - {source: Table 3, situation: S2-D2, method: monte-carlo, beta: 0.896, tolerance: *close}
  - {source: Table 3, situation: S2-D3, method: monte-carlo, beta: 0.09, tolerance: *close}
  - {source: Table 3, situation: S3-D1, method: monte-carlo, beta: 1.625, tolerance: *close}
  - {source: Table 3, situation: S3-D2, method: monte-carlo, beta: 0.814, tolerance: *close}
  - {source: Table 3, situation: S3-D3, method: monte-carlo, beta: -0.014, tolerance: *close}
  - {source: Table 5, situation: S1-D1, swing: {friction_angle: 1.68}}
  - {source: Table 5, situation: S1-D2, swing: {friction_angle: 1.32}}
  - {source: Table 5, situation: S1-D3, swing: {friction_angle: 1.01}}
  - {source: Table 5, situation: S2-D1, swing: {friction_angle: 1.44}}
  - {source: Table 5, situation: S2-D2, swing: {friction_angle: 1.05}}
  - {source: Table 5, situation: S2-D3, swing: {friction_angle: 0.78}}
  - {source: Table 5, situation: S3-D1, swing: {friction_angle: 1.4}}
  - {source: Table 5, situation: S3-D2, swing: {friction_angle: 1.01}}
  - {source: Table 5, situation: S3-D3, swing: {friction_angle: 0.75}}
  - {source: Table 6, situation: S1-D1, method: monte-carlo, pf_annual: 2.143e-03, tolerance: &share {pf_annual: 0.05}}
  - {source: Table 6, situation: S1-D2, method: monte-carlo, pf_annual: 1.378e-04, tolerance: *share}
  - {source: Table 6, situation: S1-D3, method: monte-carlo, pf_annual: 2.099e-04, tolerance: *share}
  - {source: Table 6, situation: S2-D1, method: monte-carlo, pf_annual: 4.573e-06, tolerance: *share}
  - {source: Table 6, situation: S2-D2, method: monte-carlo, pf_annual: 3.702e-07, tolerance: *share}
  - {source: Table 6, situation: S2-D3, method: monte-carlo, pf_annual: 4.641e-06, tolerance: *share, cause: error in the source,
     known_difference: "The product of the printed probabilities is 4.6e-7."}
  - {source: Table 6, situation: S3-D1, method: monte-carlo, pf_annual: 5.206e-07, tolerance: *share}
  - {source: Table 6, situation: S3-D2, method: monte-carlo, pf_annual: 4.154e-08, tolerance: *share}
  - {source: Table 6, situation: S3-D3, method: monte-carlo, pf_annual: 5.054e-08, tolerance: *share}
  - source: Table 3, with the stated sd
    situation: S1-D1
    method: monte-carlo
    inputs: {friction_angle.sd: 13.26}
    beta: 2.025
    cause: error in the source
    known_difference: The text states an sd of 11.5° and of 13.26°, but the tables were made with about 10.3°.
