format: 1
name: The model code's example as a dam case
references: Westberg Wilde and Johansson, Probabilistic model code for concrete dams, Energiforsk report 2016:292, Part IV.
notes: >-
  The same dam in this project's own dam model, with its flood and its rock joint. The drawing is
  not available, so a front plate on a thin slab carries a body that makes up the published volume
  and centroid.
provenance:
  published: [levels, base length, volume and centroid, anchors, spillway and crests, joint friction 30°]
  inferred: [the upstream face from the water loads, sd of tan φ 0.035]
  assumed: [uplift over the whole base, a passive wedge at 30°]
consequence_class: B
water: {retention_level: 90, unit_weight: 10}
ice: {region: norrland}
flood:
  q100: 1400
  design_flood: 2700
  spillways:
    - {level: 82, width: 48, coefficient: 0.6}
  crests:
    - {name: concrete, level: 91, length: 100, coefficient: 0.55}
    - {name: embankment, level: 92, length: 500, coefficient: 0.5}
monoliths:
  - name: M1
    section: [[0, 73], [14.7, 73], [14.7, 73.2], [1.7, 73.2], [2.97, 91], [1.97, 91], [0.7, 73.2], [0, 73.2]]
    bodies:
      - {name: beams, volume: 87.36, centroid: [7.707, 79]}
    contact: blasted
    rock_strength: 20
    crack: 3
    anchors:
      - {force: 540, x: 3.2}
    rock_joint: {depth: 1, friction_angle: {mean: 30, sd: 1.5}, dilation_angle: 0}
situations: [1, 4]
variables:
  tan_basic_friction: {sd: 0.035}
  rock_unit_weight: {mean: 27, sd: 0.54}
crosscheck:
  - source: Table E-1
    tolerance: {discharge: 0.0015, return_period: 0.015}
    discharge: {0: 1922, 0.5: 2105, 1: 2294, 1.5: 2545, 2: 2849, 2.5: 3449, 3: 4296}
    return_period: {0: 558, 0.5: 1018, 1: 1892, 1.5: 4323, 2: 11746, 2.5: 84691, 3: 1371320}
  - {source: "IV:2.2", situation: 4.2, occurrence: 1.79e-3}
  - source: Table E-4
    situation: 1
    limit_state: sliding
    beta: 4.71
    known_difference: &uplift >-
      The publication has no uplift under the gallery and a smaller footprint: its uplift is 6.3 times
      the water pressure at the heel, against 8.85 times for the diagram of II:5.3 over the whole base
      with the same 3 m crack. That takes 430 kN/m off N′. The dam model also shifts every arm by the
      crushed length, stops the pressure at the crest and uses the exact flood level.
  - {source: Table E-4, situation: 1, limit_state: overturning, beta: 7.82, known_difference: *uplift}
  - {source: Table E-4, situation: 1, limit_state: heel_stress, beta: 0.37, known_difference: *uplift}
  - {source: Table E-4, situation: 4.2, limit_state: sliding, beta_annual: 4.48, known_difference: *uplift}
  - source: Table E-6
    situation: 1
    limit_state: rock_joint
    inputs: {depth: 0.5}
    beta: 2.24
    cause: not reproducible
    known_difference: &joint >-
      No input is printed for the joint study. The stated friction of 30° without dilation gives a far
      lower β. The second variant adds the contact's 15° of dilation, which the text does not state.
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 1}, beta: 2.8, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 3}, beta: 5.1, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 5}, beta: 7.07, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 10}, beta: 9.83, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 0.5, dilation_angle: 15}, beta: 2.24, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 1, dilation_angle: 15}, beta: 2.8, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 3, dilation_angle: 15}, beta: 5.1, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 5, dilation_angle: 15}, beta: 7.07, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 10, dilation_angle: 15}, beta: 9.83, cause: not reproducible, known_difference: *joint}
