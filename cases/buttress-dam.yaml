# A buttress dam: front plate and pillar, rock bolts, backfill and a possible rock joint.
format: 1
name: Buttress dam
consequence_class: C
water: {retention_level: 221.4}
ice: {region: svealand}
concrete: {characteristic_strength: 25, age: 60}
flood:
  q100: 420
  design_flood: 830
  spillways:
    - {level: 216.0, width: 12, count: 2}
  crests:
    - {level: 223.0, length: 240}
monoliths:
  - name: B1
    type: buttress
    width: 8.0                       # the front plate
    section: [[0, 210], [1.7, 210], [5.2, 223], [4.0, 223]]
    bodies:
      - name: pillar
        width: 2.0
        section: [[1.7, 210], [14.5, 210], [6.0, 223], [5.2, 223]]
      - {name: walkway, volume: 4.8, centroid: [5.0, 223.2]}
    contact: blasted
    rock_strength: 25
    rock_type: granodiorite
    bolts:
      - {count: 8, diameter: 25, hole_diameter: 45, x: 0.6, characteristic_strength: 370, spacing: 1.0,
         length_in_rock: 4.0, length_in_concrete: 1.0, rock_bond: {mean: 1.0}, steel_bond: {mean: 1.2},
         intact_fraction: 0.8}
    backfill:
      - {side: downstream, level: 215.0, soil: graded_sand_medium, surcharge: 5}
    rock_joint: {depth: 6.0, friction_angle: {mean: 35}, dilation_angle: {mean: 8}}
situations:
  - 1
  - 4
  - 5
  - {name: 8, description: Backfill placed before impounding, occurrence: 0.02, water_level: 211.0}
  - {name: 10, occurrence: 1.0e-4, water_level: {distribution: gumbel, mean: 223.0, sd: 0.4}}
criteria: []                         # the deterministic criteria are those of gravity dams
notes: A fictitious dam, made to show the case format.
