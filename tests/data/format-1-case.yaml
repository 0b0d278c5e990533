# Frozen: every later release must read this file and its results. Never edit either.
format: 1
name: Frozen dam
consequence_class: C
water: {retention_level: 117.0, tailwater_level: 102.0, unit_weight: 9.81}
ice: {region: norrland}
flood:
  q100: 900
  spillways: [{level: 110.5, width: 42}]
  crests: [{level: 118, length: 160}]
monoliths:
  - name: M1
    width: 1.0
    section: [[0, 100], [15, 100], [4, 114], [4, 118], [0, 118]]
    contact: blasted
    rock_strength: 20
    drains: {distance: 3.0, residual: 0.3, monitored: true}
    crack: iterate
    anchors: [{force: 300, x: 2, inclination: 10}]
situations: [1, 4]
limit_states: [sliding, heel_stress]
variables:
  tan_basic_friction: {distribution: normal, mean: 0.7, sd: 0.035}
  uplift_force_factor: 1.0
