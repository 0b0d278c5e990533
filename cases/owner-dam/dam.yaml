# A whole dam from its owner's documents. The dam and all its records are made up.
format: 1
name: Valley dam
consequence_class: B
water: {retention_level: 117.0, tailwater_level: 102.0}
ice: {region: svealand}
concrete: {characteristic_strength: 30}
flood:
  annual_maxima: {table: daily-flows.csv}       # daily flows, of which each year's greatest is taken
  rating: rating.csv                            # all that the spillway and the crest pass at each level
monoliths:
  - table: monoliths.csv                        # one monolith a row; its columns override the keys below
    section: {dxf: section.dxf, layer: [CONCRETE, GALLERY]}
    drains: {distance: 3.0, gallery: in_body, outlet_level: 106.5, monitored: true}   # they end in the gallery
    anchors:
      - {x: 1.0, force: 1500}                   # `none` in the table removes it
piezometers:
  table: piezometers.csv
  gauges:
    - {column: P1, monolith: M6, distance: 3.5}
    - {column: P2, monolith: M6, distance: 9.0}
    - {column: P3, monolith: M7, distance: 3.5}
    - {column: P4, monolith: M7, distance: 9.0}
variables:
  concrete_unit_weight:
    update: {table: cores.csv, column: Density, prior_mean: 23.5, prior_sd: 0.8, sd: 0.3}
situations:
  - 1
  - 4
  - {name: 6, occurrence: 0.01}
confirmed:                                      # conditions of the model code that only the engineer can judge
  gate_reliability: The owner's study of the gates finds that they add nothing to the high levels. So 5 is left out.
  drain_monitoring: The piezometers are logged without a break, and raise an alarm.
  drain_maintenance: The drains are flushed every other year.
  drain_action_plan: The emergency plan says who redrills a blocked drain, and how soon.
notes: A fictitious dam, made to show how drawings, tables and records are read.
