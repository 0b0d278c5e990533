format: 1
name: Reinoksvatn, deterministic
references: Hovde, Engseth, Konow and Kristiansen, Probabilistic analysis of a gravity dam in Norway.
notes: >-
  The standard load cases of Table 4, with cohesion and bolts, and with a friction of 1.0 alone. The
  paper does not give the section. Its area and its centroid are inferred from the case with ice, so the agreement
  of that case is no check.
provenance:
  published: [base 16 m, height 20 m, levels, ice load and its level, unit weight, friction, cohesion, bolts]
  inferred: [a section of 168 m² with its centroid 10.62 m from the toe, water of 9.81 kN/m³]
consequence_class: B
criteria: norway
water: {retention_level: 19}
ice: {thickness: 0.75}               # puts the load 0.25 m below the surface
monoliths:
  - name: M1
    section: [[0, 0], [16, 0], [16, 0.147], [0.687, 20], [0, 20]]
    contact: smooth
    bond: {cohesion: 389}
    bolts:                           # long enough for the steel to govern
      - {count: 1, diameter: 25, hole_diameter: 45, x: 1, characteristic_strength: 180,
         length_in_rock: 6, length_in_concrete: 6, rock_bond: 2, steel_bond: 2}
limit_states: [shear, eccentricity]
situations:
  - {name: ice, ice: true, occurrence: 1, load_class: normal}
  - {name: design flood, water_level: 19.69, occurrence: 1, load_class: exceptional}
  - {name: PMF, water_level: 19.8, occurrence: 1, load_class: accidental}
variables:
  concrete_unit_weight: {mean: 24}
  tan_basic_friction: {mean: 0.7}
  ice_load: 100
  bolt_yield_strength: 180
  uplift_force_factor: 1
  uplift_moment_factor: 1
crosscheck:
  - {source: Table 4, situation: ice, resultant_from_toe: 5.44}
  - {source: Table 4, situation: ice, limit_state: shear, factor_of_safety: 4.31}
  - {source: Table 4, situation: ice, limit_state: shear, factor_of_safety: 1.36, inputs: &friction {tan_basic_friction: 1, cohesion: 0, intact_fraction: 0}}
  - {source: Table 4, situation: design flood, resultant_from_toe: 5.57}
  - {source: Table 4, situation: design flood, limit_state: shear, factor_of_safety: 4.22}
  - {source: Table 4, situation: design flood, limit_state: shear, factor_of_safety: 1.31, inputs: *friction}
  - source: Table 4
    situation: PMF
    resultant_from_toe: 4.81
    cause: error in the source
    known_difference: >-
      The two factors of safety in the same column need all 16 m of the base in compression, and so a resultant at
      least 5.33 m from the toe. At 4.81 m, 1.6 m would be open and have full uplift by the paper's own rule. The
      factors would then be 3.80 and 1.21, and not 4.17 and 1.29.
  - {source: Table 4, situation: PMF, limit_state: shear, factor_of_safety: 4.17}
  - {source: Table 4, situation: PMF, limit_state: shear, factor_of_safety: 1.29, inputs: *friction}
