# A gravity dam. Run it with:  pmcd-ot run dam.yaml --report report.html
# Units: m, kN, kN/m³, m³/s; strengths in MPa. x runs downstream and z upward.
# All that is left out comes from the model code: see `pmcd-ot catalogue`.
format: 1
name: My dam
consequence_class: B              # A, B, C or U; sets the target β

water:
  retention_level: 117.0          # levels, not depths
  tailwater_level: 102.0          # leave out if there is none

ice: {region: norrland}           # gotaland, svealand or norrland; or {thickness: 0.7}; leave out for no ice

flood:                            # leave out to skip situation 4.2
  q100: 900                       # the 100-year flood
  design_flood: 1750              # only used to check the flood model
  spillways:
    - {level: 110.5, width: 14, count: 3, coefficient: 0.6}
  crests:                         # where water goes when the dam is overtopped
    - {level: 118.0, length: 160, coefficient: 0.5}

monoliths:
  - name: M1
    width: 1.0                    # forces are for this width
    section: [[0, 100], [17, 100], [5, 115], [5, 118], [0, 118]]   # corners [x, z] in order
    contact: blasted              # or smooth
    rock_strength: 20
    # drains: {distance: 3.0, residual: 0.3, monitored: true}
    # anchors:
    #   - {force: 500, x: 2.0, inclination: 0}
    # point_loads:
    #   - {name: bridge, x: 2.5, z: 118, vertical: 40}

# situations: [1, 4.1, 4.2, 5]    # of Table PI-7-1; by default all that there is data for

# variables:                      # overrides; a plain number is a constant
#   tan_basic_friction: {distribution: normal, mean: 0.7, sd: 0.035}
#   concrete_unit_weight: {mean: 24.0}

# confirmed:                      # conditions that only you can judge; the report lists their names
#   blasted_surface: Drawing 12-345 shows asperities of 15 degrees.

# notes: Anything that the report should say.
# references: [Drawing 12-345, Inspection report 2024]
