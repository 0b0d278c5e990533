format: 1
name: Thesis dams, weighting of flood bands
references: Reliability-Based Analysis of Concrete Dams, the thesis behind the model code, chapter 4.
notes: >-
  Each band is a plane limit state with the published conditional β, so only the weighting by total
  probability is checked. The monoliths are those without rock bolts.
provenance:
  published: [conditional β, band probabilities]
variables:
  U: {distribution: normal, mean: 0, sd: 1}
  sliding_beta: 0
  overturning_beta: 0
limit_states:
  sliding: sliding_beta - U
  overturning: overturning_beta - U
situations:
  dam 1 low: {occurrence: 2.2522e-03, variables: {sliding_beta: 0.24, overturning_beta: 0.68}}
  dam 1 high: {occurrence: 1.6578e-03, variables: {sliding_beta: -0.1, overturning_beta: 0.2}}
  dam 1 drained low: {occurrence: 2.2522e-03, variables: {sliding_beta: 1.62, overturning_beta: 5.65}}
  dam 1 drained high: {occurrence: 1.6578e-03, variables: {sliding_beta: 1.01, overturning_beta: 2.85}}
  dam 2 1:3 low: {occurrence: 3.5621e-03, variables: {sliding_beta: 6.12, overturning_beta: 17.66}}
  dam 2 1:3 high: {occurrence: 1.6338e-02, variables: {sliding_beta: 5.09, overturning_beta: 16.15}}
  dam 2 2:1 low: {occurrence: 3.5621e-03, variables: {sliding_beta: 3.56, overturning_beta: 15.04}}
  dam 2 2:1 high: {occurrence: 1.6338e-02, variables: {sliding_beta: 1.4, overturning_beta: 12.15}}
  dam 3 M3 low: {occurrence: 2.3333e-03, variables: {sliding_beta: 2.66, overturning_beta: 14.7}}
  dam 3 M3 high: {occurrence: 2.7666e-04, variables: {sliding_beta: 0.35, overturning_beta: 11.99}}
  dam 3 M6 low: {occurrence: 2.3333e-03, variables: {sliding_beta: 7.84, overturning_beta: 15.62}}
  dam 3 M6 high: {occurrence: 2.7666e-04, variables: {sliding_beta: 4.74, overturning_beta: 12.52}}
  dam 3 M9 low: {occurrence: 2.3333e-03, variables: {sliding_beta: 3.52, overturning_beta: 14.43}}
  dam 3 M9 high: {occurrence: 2.7666e-04, variables: {sliding_beta: 1.01, overturning_beta: 11.63}}
combinations:
  dam 1: [dam 1 low, dam 1 high]
  dam 1 drained: [dam 1 drained low, dam 1 drained high]
  dam 2 1:3: [dam 2 1:3 low, dam 2 1:3 high]
  dam 2 2:1: [dam 2 2:1 low, dam 2 2:1 high]
  dam 3 M3: [dam 3 M3 low, dam 3 M3 high]
  dam 3 M6: [dam 3 M6 low, dam 3 M6 high]
  dam 3 M9: [dam 3 M9 low, dam 3 M9 high]
crosscheck:
  - {source: load combination 4, situation: dam 1, limit_state: sliding, beta_annual: 2.91, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 1, limit_state: overturning, beta_annual: 3.02, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 1 drained, limit_state: sliding, beta_annual: 3.37, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 1 drained, limit_state: overturning, beta_annual: 4.49, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 2 1:3, limit_state: sliding, beta_annual: 5.82, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 2 1:3, limit_state: overturning, beta_annual: 16.4, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 2 2:1, limit_state: sliding, beta_annual: 3.01, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 2 2:1, limit_state: overturning, beta_annual: 12.48, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 3 M3, limit_state: sliding, beta_annual: 3.7, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 3 M3, limit_state: overturning, beta_annual: 12.65, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 3 M6, limit_state: sliding, beta_annual: 6.19, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 3 M6, limit_state: overturning, beta_annual: 13.15, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 3 M9, limit_state: sliding, beta_annual: 3.92, tolerance: {beta_annual: 0.015}}
  - {source: load combination 4, situation: dam 3 M9, limit_state: overturning, beta_annual: 12.31, tolerance: {beta_annual: 0.015}}
