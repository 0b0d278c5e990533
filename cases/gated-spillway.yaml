# A gated spillway: two pillar monoliths with sills and gates, and a drained abutment block.
format: 1
name: Gated spillway
consequence_class: A
service_life: 100
water:
  retention_level: 125.0
  tailwater_level: 113.0
  crest_level: 127.0
ice: {region: norrland, reduction: true, asymmetrical_share: 0.5}
concrete: {characteristic_strength: 30, age: 45}
earthquake: {horizontal: 0.08, vertical: 0.04, return_period: 10000}
flood:
  q100: 1100
  design_flood: 2150
  spillways:
    - {name: gates, level: 117.0, width: 14, count: 3, opening: 8.0, pressurised_coefficient: 0.44,
       availability: 0.99, closed_level: 125.5}
  crests:
    - {level: 127.0, length: 220}
  power_station: {discharge: 250, trip_probability: 0.5}
monoliths:
  - &pier
    name: P1
    width: 17.0                      # the sill, which also runs under the pillar
    section: [[0, 111], [24, 111], [24, 113], [16, 114], [7, 117], [1, 117], [0, 116]]
    bodies:
      - name: pillar
        width: 3.0
        section: [[0, 111], [24, 111], [24, 116], [15, 127], [0, 127]]
      - {name: bridge, volume: 70, centroid: [10.0, 127.5]}
    voids:
      - {name: gallery, section: [[3, 111.5], [5, 111.5], [5, 114], [3, 114]]}
    gates:
      - {width: 14.0, x: 6.0, top_level: 125.5, weight: 450, stop_log_x: 2.0}
    contact: blasted
    rock_strength: 30
    drains: {distance: 4.0, gallery: on_rock, monitored: true}
    anchors:
      - {force: 16000, x: 4.0, z: 126.0, inclination: 10, immediate_loss: 0.04, long_term_loss: 0.06}
  - <<: *pier
    name: P2
    variables:
      tan_basic_friction:            # three shear tests update the prior mean
        degrees: true
        update: {values: [37.5, 38.8, 36.9], prior_mean: 35, prior_sd: 1.75, sd: 1.75, variance_reduction: 0.5}
  - name: Abutment
    width: 12.0
    section: [[0, 114], [13, 114.6], [4.5, 125], [4.5, 127], [0, 127]]
    contact: blasted
    rock_strength: 30
    grout_curtain: {distance: 1.0, monitored: true}
    drains: {distance: 3.0, efficiency: 0.5, monitored: true}
    silt: {level: 116.0, submerged_unit_weight: 8, coefficient: 0.4}
    lift_joints:
      - {level: 120.0, tan_friction: {mean: 1.0, sd: 0.08}}
situations:
  - 1
  - 2
  - 3
  - 4
  - 5
  - {name: 6, occurrence: 0.01}
  - 7
  - {name: 9, occurrence: 1.0e-3, water_level: {distribution: uniform, lower: 125.5, upper: 127.0}}
  - name: 11
    occurrence: 1.0e-5
    point_loads:
      - {name: blast, x: 0, z: 124, horizontal: {distribution: lognormal, mean: 2000, cov: 0.5}}
  - earthquake
notes: A fictitious dam, made to show the case format.
