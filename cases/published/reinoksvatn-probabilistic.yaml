format: 1
name: Reinoksvatn, probabilistic
references: Hovde, Engseth, Konow and Kristiansen, Probabilistic analysis of a gravity dam in Norway.
notes: >-
  A finite element model with FORM in SOFiSTiK RELY. The paper describes its water levels and ice load
  only by an upper bound and one probability each, so its β can be approached but not reproduced. Its
  Pf of 2.93e-7 for sliding in summer means β = 5.00, not the printed 5.12.
provenance:
  published: [unit weight, friction, cohesion, bolt strength, tolerances, the bounds and probabilities of water and ice]
  inferred: [the section as in the deterministic case]
  assumed: [falling triangular densities for water and ice, no scatter in the uplift]
consequence_class: B
criteria: norway
water: {retention_level: 19}
ice: {thickness: 0.75}
monoliths:
  - name: M1
    section: [[0, 0], [16, 0], [16, 0.147], [0.687, 20], [0, 20]]
    contact: smooth
    bond: {cohesion: {mean: 389, cov: 0.289}}
    tolerances: {height: {mean: 0, sd: 0.1}, length: {mean: 0, sd: 0.1}}
    bolts:                           # long enough for the steel to govern
      - {count: 1, diameter: 25, hole_diameter: 45, x: 1, characteristic_strength: 180,
         length_in_rock: 6, length_in_concrete: 6, rock_bond: 2, steel_bond: 2}
limit_states: [shear, eccentricity]
situations:
  - name: winter                     # 1.7 % above 19.0 m
    ice: true
    occurrence: 1
    water_level: {distribution: triangular, lower: 15.67, mode: 15.67, upper: 19.5}
  - name: summer                     # 0.2 % above 19.8 m
    occurrence: 1
    water_level: {distribution: triangular, lower: 15.53, mode: 15.53, upper: 20}
variables:
  concrete_unit_weight: {mean: 24}
  ice_load: {distribution: triangular, lower: 5.7, mode: 5.7, upper: 150, truncate_above: 150}   # 3 % above 125
  bolt_yield_strength: {mean: 180, cov: 0.89}
  uplift_force_factor: 1
  uplift_moment_factor: 1
crosscheck:
  - source: Table 2
    situation: winter
    limit_state: eccentricity
    beta: 5.05
    cause: not reproducible
    known_difference: &assumed >-
      The section and the shapes of the water and ice distributions are assumed. The paper's base is of
      linear springs, where ours opens a crack that may run right through.
  - {source: Table 2, situation: winter, limit_state: shear, beta: 4.88, cause: not reproducible, known_difference: *assumed}
  - {source: Table 2, situation: summer, limit_state: eccentricity, beta: 5.28, cause: not reproducible, known_difference: *assumed}
  - {source: Table 2, situation: summer, limit_state: shear, beta: 5.12, pf: 2.93e-7, cause: not reproducible, known_difference: *assumed}
