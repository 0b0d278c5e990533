format: 1
name: The model code's example as a dam case
references: Westberg Wilde and Johansson, Probabilistic model code for concrete dams, Energiforsk report 2016:292, Part IV.
notes: >-
  The same dam in this project's own dam model, with its gallery, its uplift, its flood and its rock
  joint. The drawing is not available, so a front plate on a slab carries a body that makes up the
  published volume and centroid. The uplift and the crack of 3 m are the publication's, not the dam model's
  defaults.
provenance:
  published: [levels, base length, volume and centroid, uplift, crack, anchors, spillway and crests, band shapes,
              joint friction 30°, sd of tan φ 0.035 as in the listing]
  inferred: [the upstream face from the water loads, the gallery from the area and centroid of the contact]
  assumed: [a passive wedge at 30°]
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
    section: [[0, 73], [14.7, 73], [14.7, 74], [4.5, 74], [4.5, 76], [2.4, 76], [2.97, 91], [1.97, 91],
              [0.7, 73.05], [0, 73.05]]
    bodies:
      - {name: beams, volume: 73.09, centroid: [7.845, 79]}
    voids:
      - {name: gallery, section: [[1, 73], [3.5, 73], [3.5, 75], [1, 75]]}
    uplift_diagram: [[0, 1], [1.5, 1], [1.5, 0], [3.5, 0], [3.5, 0.897], [5.5, 0.897], [5.5, 0],
                     [6.2, 0], [6.2, 0.709], [14.7, 0]]
    contact: blasted
    rock_strength: 20
    crack: 3
    anchors:
      - {force: 540, x: 3.2}
    rock_joint: {depth: 1, friction_angle: {mean: 30, sd: 1.5}, dilation_angle: 0}
situations:
  - 1
  - 4                                # with the exact distribution of the flood level
  - name: band 1                     # the publication's three bands of that level, for comparison
    occurrence: 1.26e-3
    water_level: {distribution: triangular, lower: 89.9, mode: 90, upper: 92.2, truncate_below: 90, truncate_above: 91}
  - name: band 2
    occurrence: 4.43e-4
    water_level: {distribution: triangular, lower: 89.6, mode: 89.7, upper: 92.6, truncate_below: 91, truncate_above: 92}
  - name: band 3
    occurrence: 8.51e-5
    water_level: {distribution: triangular, lower: 86, mode: 90, upper: 93, truncate_below: 92}
variables:
  tan_basic_friction: {sd: 0.035}
  rock_unit_weight: {mean: 27, sd: 0.54}
crosscheck:
  - source: Table E-1
    tolerance: {discharge: 0.0015, return_period: 0.015}
    discharge: {0: 1922, 0.5: 2105, 1: 2294, 1.5: 2545, 2: 2849, 2.5: 3449, 3: 4296}
    return_period: {0: 558, 0.5: 1018, 1: 1892, 1.5: 4323, 2: 11746, 2.5: 84691, 3: 1371320}
  - {source: "IV:2.2", situation: 4.2, occurrence: 1.79e-3}
  - {source: Table E-4, situation: 1, limit_state: sliding, beta: 4.71}
  - source: Table E-4
    situation: 1
    limit_state: overturning
    beta: 7.82
    known_difference: &arms >-
      The listing does not shift the anchors' arm by the crushed length, and feeds the shifted moments to
      Navier's formula. It gives the first and the last part of the uplift arms of 14.0 and 5.5 m, where their
      shapes have 13.95 and 5.67 m, and it keeps the water on the batter 1.2 m wide at every level. With these
      changed, and the crest and the contact as in the dam case, the listing gives all twelve β of the dam model
      to within 0.02. The listing's own gap of up to 0.09 in overturning is counted in the next section.
  - {source: Table E-4, situation: 1, limit_state: heel_stress, beta: 0.37, known_difference: *arms}
  - {source: Table E-4, situation: band 1, limit_state: sliding, beta: 4.59}
  - {source: Table E-4, situation: band 1, limit_state: overturning, beta: 10.57, known_difference: *arms}
  - {source: Table E-4, situation: band 1, limit_state: heel_stress, beta: 0.67, known_difference: *arms}
  - {source: Table E-4, situation: band 2, limit_state: sliding, beta: 3.32}
  - {source: Table E-4, situation: band 2, limit_state: overturning, beta: 8.28, known_difference: *arms}
  - {source: Table E-4, situation: band 2, limit_state: heel_stress, beta: -1.47, known_difference: *arms}
  - source: Table E-4
    situation: band 3
    limit_state: sliding
    beta: 2.31
    known_difference: &crest >-
      The listing lets the water press above the crest, which this band passes by 1 to 2 m. The dam
      model stops the pressure at the crest. This comes on top of the differences in the first note.
  - {source: Table E-4, situation: band 3, limit_state: overturning, beta: 6.11, known_difference: *crest}
  - {source: Table E-4, situation: band 3, limit_state: heel_stress, beta: -4.37, known_difference: *crest}
  - source: Table E-4
    situation: 4
    limit_state: sliding
    beta_annual: 4.48
    cause: error in the source
    known_difference: >-
      The publication weights its top band with one over a discharge, not over a return period. In the listing
      that makes 0.24 of the difference; the rest comes from the dam model and its exact flood levels.
  - source: Table E-6
    situation: 1
    limit_state: rock_joint
    inputs: {depth: 0.5}
    beta: 2.24
    cause: not reproducible
    known_difference: &joint >-
      No listing is printed for the joint study, and its passive wedge is not described. The stated friction of
      30° without dilation gives a far lower β. The second variant adds the contact's 15° of dilation, which the
      text does not state for the joint, and does not reach the table either.
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 1}, beta: 2.8, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 3}, beta: 5.1, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 5}, beta: 7.07, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 10}, beta: 9.83, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 0.5, dilation_angle: 15}, beta: 2.24, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 1, dilation_angle: 15}, beta: 2.8, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 3, dilation_angle: 15}, beta: 5.1, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 5, dilation_angle: 15}, beta: 7.07, cause: not reproducible, known_difference: *joint}
  - {source: Table E-6, situation: 1, limit_state: rock_joint, inputs: {depth: 10, dilation_angle: 15}, beta: 9.83, cause: not reproducible, known_difference: *joint}
