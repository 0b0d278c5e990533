# A gravity dam with nothing but its geometry, levels and spillways.
# Everything else comes from the model code.
format: 1
name: Lower dam
consequence_class: B
water: {retention_level: 117.0, tailwater_level: 102.0}
ice: {region: norrland}
flood:
  q100: 900
  design_flood: 1750
  spillways:
    - {level: 110.5, width: 14, count: 3}
  crests:
    - {level: 118.0, length: 160}
monoliths:
  - name: M1
    section: [[0, 100], [17, 100], [5, 115], [5, 118], [0, 118]]
    contact: blasted
