# The dam of deck.py, with the built-in elastic section for comparison.
format: 1
name: Crest displacement in CalculiX
consequence_class: B
water: {retention_level: 19, unit_weight: 9.81}
ice: {thickness: 0.75}               # puts the load 0.25 m below the surface
monoliths:
  - name: M1
    section: [[0, 0], [16, 0], [2.5, 17], [2.5, 20], [0, 20]]
    contact: blasted
    crack: 0                         # as in the deck, all springs act and the uplift is linear
    finite_elements:
      foundation_stiffness: {distribution: lognormal, mean: 2.0e+6, cov: 0.3}
situations: [1]
limit_states: [sliding]
variables:
  elastic_modulus: {distribution: lognormal, mean: 34000, cov: 0.15}
  uplift_force_factor: 1
  uplift_moment_factor: 1
