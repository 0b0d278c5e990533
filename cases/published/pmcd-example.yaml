format: 1
name: The model code's example
references: Westberg Wilde and Johansson, Probabilistic model code for concrete dams, Energiforsk report 2016:292, Part IV.
notes: >-
  An 18 m gravity dam with anchors, analysed in COMREL. This formula case transcribes the publication's
  listing and keeps its statics: the anchors' arm is not shifted by the crushed length, Navier's formula takes the shifted
  moments, and water presses above the crest. Its situations 4.1 to 4.3 are called bands here.
provenance:
  published:
    - geometry and uplift areas
    - the distributions and the band shapes
    - sd of tan φ 0.035 as in the listing, where the text has 0.031
  inferred:
    - sd of tan i 0.0524 as in the text, where the listing has the 0.027 of the variant with less scatter (IV:4.1)
consequence_class: B
variables:
  concrete_unit_weight: {distribution: normal, mean: 23.5, sd: 0.8, unit: kN/m³}
  tan_basic_friction: {distribution: normal, mean: 0.7, sd: 0.035}
  tan_dilation: {distribution: lognormal, mean: 0.268, sd: 0.0524}
  anchor_force: {distribution: normal, mean: 540, sd: 40.5, unit: kN/m}
  anchor_loss: {distribution: normal, mean: 54, sd: 16.2, unit: kN/m}
  uplift_force_factor: {distribution: normal, mean: 1, sd: 0.05}
  uplift_moment_factor: {distribution: normal, mean: 1, sd: 0.05}
  ice_load_limit: {distribution: normal, mean: 250, sd: 25, unit: kN/m}
  ice_load: {value: 0, unit: kN/m, renewed: yearly}
  flood_rise: {value: 0, unit: m, renewed: yearly}
definitions:                         # per metre; arms are from the toe
  base: 14.7
  crack: 3
  depth: 17 + flood_rise
  pressure: 10 * depth
  thrust: pressure * depth / 2
  weight: 108.1 * concrete_unit_weight
  prestress: anchor_force - anchor_loss
  water_on_ledge: 0.7 * pressure
  water_on_batter: 1.2 * pressure / 2
  uplift_front: 1.5 * pressure
  uplift_middle: 2 * pressure * (base - 4.2) / (base - crack)
  uplift_back: 8.5 / 2 * pressure * 8.3 / (base - crack)
  normal: >-
    weight + prestress + water_on_ledge + water_on_batter
    - uplift_front - uplift_force_factor * (uplift_middle + uplift_back)
  crushed: normal / 20000
  holding: >-
    weight * (7.97 - crushed) + prestress * 11.5
    + water_on_ledge * (base - 0.35 - crushed) + water_on_batter * (base - 1.1 - crushed)
  tipping: >-
    thrust * depth / 3 + ice_load * (17 - 1 / 3) + uplift_front * (base - 0.7 - crushed)
    + uplift_moment_factor * (uplift_middle * (10.2 - crushed) + uplift_back * (5.5 - crushed))
limit_states:
  sliding: normal * tan_sum(tan_basic_friction, tan_dilation) - thrust - ice_load
  overturning: holding - tipping
  heel_stress:
    formula: normal / 12.2 - (6.32 * normal - holding + tipping) * (base - 6.32) / 185.38
    target: 1.3
situations:
  1:
    description: Retention level with ice
    variables:
      ice_load: {distribution: lognormal, mean: 80, sd: 80, truncate_above: ice_load_limit}
  band 1:
    description: Rise of 0 to 1 m
    occurrence: 1.26e-3
    variables:
      flood_rise: {distribution: triangular, lower: -0.1, mode: 0, upper: 2.2, truncate_below: 0, truncate_above: 1}
  band 2:
    description: Rise of 1 to 2 m
    occurrence: 4.43e-4
    variables:
      flood_rise: {distribution: trapezoidal, lower: -0.4, lower_mode: -0.3, upper_mode: -0.3, upper: 2.6,
                   truncate_below: 1, truncate_above: 2}
  band 3:
    description: Rise above 2 m
    occurrence: 8.51e-5
    variables:
      flood_rise: {distribution: triangular, lower: -4, mode: 0, upper: 3, truncate_below: 2}
combinations:
  4 corrected: [band 1, band 2, band 3]
  4 as published: {band 1: 1.26e-3, band 2: 1.78e-4, band 3: 3.5e-4}
crosscheck:
  - {source: Table E-4, situation: 1, limit_state: sliding, beta: 4.71}
  - source: Table E-4
    situation: 1
    limit_state: overturning
    beta: 7.82
    cause: unexplained
    known_difference: &gap >-
      The listing gives a β for overturning that is 0.06 to 0.09 below the printed result in every situation.
      SORM gives 7.89, 10.55, 8.28 and 6.11, which is within 0.02 in the three bands. But the publication names FORM,
      and FORM fits sliding and the heel stress better, so the cause is not known.
  - {source: Table E-4, situation: 1, limit_state: heel_stress, beta: 0.37}
  - {source: Table E-4, situation: band 1, limit_state: sliding, beta: 4.59}
  - {source: Table E-4, situation: band 1, limit_state: overturning, beta: 10.57, known_difference: *gap, cause: unexplained}
  - {source: Table E-4, situation: band 1, limit_state: heel_stress, beta: 0.67}
  - {source: Table E-4, situation: band 2, limit_state: sliding, beta: 3.32}
  - {source: Table E-4, situation: band 2, limit_state: overturning, beta: 8.28, known_difference: *gap, cause: unexplained}
  - {source: Table E-4, situation: band 2, limit_state: heel_stress, beta: -1.47}
  - {source: Table E-4, situation: band 3, limit_state: sliding, beta: 2.31}
  - {source: Table E-4, situation: band 3, limit_state: overturning, beta: 6.11, known_difference: *gap, cause: unexplained}
  - {source: Table E-4, situation: band 3, limit_state: heel_stress, beta: -4.37}
  - {source: Table E-4, situation: 4 as published, limit_state: sliding, beta_annual: 4.48}
  - {source: Table E-4, situation: 4 as published, limit_state: overturning, beta_annual: 7.27, known_difference: *gap, cause: unexplained}
  - {source: Table E-4, situation: 4 as published, limit_state: heel_stress, beta_annual: 3.14}
  - source: Table E-4
    situation: 4 corrected
    limit_state: sliding
    beta_annual: 4.48
    cause: error in the source
    known_difference: >-
      The publication takes P(rise > 2 m) as 1/2849, but 2849 is the discharge; the return period is
      11 746 years. That puts too much weight on the highest band.
  - source: Table E-5
    situation: 1
    limit_state: sliding
    tolerance: &alpha {alpha: 0.02}
    alpha: {concrete_unit_weight: 0.42, ice_load: -0.44, ice_load_limit: -0.08, tan_basic_friction: 0.48,
            tan_dilation: 0.57, anchor_force: 0.19, anchor_loss: -0.08, uplift_force_factor: -0.19}
  - source: Table E-5
    situation: 1
    limit_state: overturning
    tolerance: *alpha
    alpha: {concrete_unit_weight: 0.65, ice_load: -0.38, ice_load_limit: -0.36, anchor_force: 0.44,
            anchor_loss: -0.18, uplift_moment_factor: -0.28}
  - source: Table E-5
    situation: band 1
    limit_state: sliding
    tolerance: *alpha
    alpha: {concrete_unit_weight: 0.45, tan_basic_friction: 0.51, tan_dilation: 0.59, anchor_force: 0.21,
            anchor_loss: -0.09, uplift_force_factor: -0.22, flood_rise: -0.29}
  - source: Table E-5
    situation: band 1
    limit_state: overturning
    tolerance: *alpha
    alpha: {concrete_unit_weight: 0.74, anchor_force: 0.51, uplift_moment_factor: -0.34, flood_rise: -0.18}
  - source: Table E-5
    situation: band 1
    limit_state: overturning
    alpha: {uplift_force_factor: -0.2}
    cause: error in the source
    known_difference: The value stands in the wrong row; it is that of the anchors' loss, in the next line here.
  - {source: "Table E-5, row moved", situation: band 1, limit_state: overturning, tolerance: *alpha, alpha: {anchor_loss: -0.2}}
  - {source: "IV:4.1", situation: 1, limit_state: sliding, inputs: {tan_dilation.sd: 0.02695}, beta: 5.6}
