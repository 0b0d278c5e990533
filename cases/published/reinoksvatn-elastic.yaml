format: 1
name: Reinoksvatn, elastic section
references: Hovde, Engseth, Konow and Kristiansen, Probabilistic analysis of a gravity dam in Norway.
notes: >-
  The paper's own way: FORM on linear springs, and then each design point on springs that take no
  tension. The paper gives neither the springs' stiffness nor the section, and it describes its water
  levels and ice load only by an upper bound and one probability each. Its α are the roots of the shares in
  its Table 3.
provenance:
  published: [elastic modulus, unit weight, friction, cohesion, bolt strength, tolerances, the bounds and probabilities of water and ice]
  inferred: [the section as in the deterministic case]
  assumed: [springs of 1e6 kN/m³, falling triangular densities for water and ice, no scatter in the uplift]
consequence_class: B
water: {retention_level: 19}
ice: {thickness: 0.75}
monoliths:
  - name: M1
    section: [[0, 0], [16, 0], [16, 0.147], [0.687, 20], [0, 20]]
    finite_elements: {foundation_stiffness: 1.0e+6, springs: linear}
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
  elastic_modulus: {distribution: normal, mean: 34000, cov: 0.15}
  concrete_unit_weight: {mean: 24}
  ice_load: {distribution: triangular, lower: 5.7, mode: 5.7, upper: 150, truncate_above: 150}   # 3 % above 125
  bolt_yield_strength: {mean: 180, cov: 0.89}
  uplift_force_factor: 1
  uplift_moment_factor: 1
crosscheck:                          # α is the root of the shares in Table 3
  - source: Tables 2 and 3
    situation: winter
    limit_state: eccentricity
    beta: 5.05
    design_point: {concrete_unit_weight: 20.90, water_level: 19.31, ice_load: 120.2, elastic_modulus: 34000}
    alpha: {concrete_unit_weight: 0.75, water_level: -0.55, ice_load: -0.33, elastic_modulus: 0}
    cause: not reproducible
    known_difference: &assumed >-
      The section, the springs and the shapes of the water and ice distributions are assumed. The paper's β
      lies between ours on linear springs and ours on springs that take no tension.
  - source: Tables 2 and 3
    situation: summer
    limit_state: eccentricity
    beta: 5.28
    design_point: {concrete_unit_weight: 20.50, water_level: 19.83, elastic_modulus: 34000}
    alpha: {concrete_unit_weight: 0.81, water_level: -0.57, elastic_modulus: 0}
    cause: not reproducible
    known_difference: *assumed
  - source: Table 2
    situation: winter
    limit_state: shear
    beta: 4.88
    cause: unexplained
    known_difference: &area >-
      On linear springs about three quarters of our base stays in compression and keeps its cohesion. Our
      design point needs a cohesion as low as 73 kPa, where the paper's has 320 kPa. Far less of the paper's base
      must therefore be in compression. The paper may count cohesion over three times the resultant's distance from
      the toe. A rigid body with that rule and an open crack needs a cohesion of 340 kPa, and has shear 0.14 below
      eccentricity, where the paper has 0.17 and 0.16. But its β are only 4.0 and 4.2, so the cause is not known.
  - {source: Table 2, situation: summer, limit_state: shear, beta: 5.12, cause: unexplained, known_difference: *area}
