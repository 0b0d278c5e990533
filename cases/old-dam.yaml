# An old dam that misses its target. docs/how-to/decide.md follows it from the assessment to the chosen measure.
format: 1
name: Old mill dam
consequence_class: B
service_life: 120
water: {retention_level: 61.0, tailwater_level: 51.0}
ice: {region: norrland}
flood:
  q100: 310
  design_flood: 600
  trend: 0.002                       # floods grow by 0.2 % a year
  spillways:
    - {level: 56.5, width: 12, count: 2}
  crests:
    - {level: 62.0, length: 90}
monoliths:
  - name: M1
    width: 10
    section: [[0, 50], [10.6, 50], [3, 60], [3, 62], [0, 62]]
    contact: blasted
survival:
  years: 70
  loads:
    - name: Highest recorded level
      year: 42
      water_level: {distribution: normal, mean: 61.9, sd: 0.15}
      highest: true
consequences:
  damage:
    unit: kEUR
    no_failure: interpolate(water_level, 61, 0, 62, 2000, 64, 30000)
    failure: interpolate(water_level, 61, 250000, 64, 400000)
  lives:
    unit: lives
    failure: interpolate(water_level, 61, 12, 62, 4, 64, 6)    # a flood gives warning
    lines:
      owner's limit: [[1, 1.0e-4], [100, 1.0e-6]]
notes: A fictitious dam. Its losses and its tolerability line are made up.
