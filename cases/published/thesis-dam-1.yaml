format: 1
name: Thesis dam 1, flood
references: Reliability-Based Analysis of Concrete Dams, the thesis behind the model code, chapter 4.
notes: Only the flood is compared. The section's area is in a figure that is not available, so its β cannot be recomputed.
provenance:
  published: [100-year flood, spillways, gates and crests]
  assumed: [a plain section of the published height and base length]
consequence_class: B
water: {retention_level: 125.3}
flood:
  q100: 1786
  spillways:
    - {level: 115.5, width: 17, count: 2, coefficient: 0.54, opening: 8, pressurised_coefficient: 0.441}
    - {level: 118, width: 14, count: 1, coefficient: 0.6, opening: 5.5, pressurised_coefficient: 0.55}
  crests:
    - {level: 126.8, length: 170, coefficient: 0.6}
    - {level: 127.3, length: 145, coefficient: 0.6}
monoliths:
  - section: [[0, 112.5], [23.5, 111.8], [5, 127.3], [0, 127.3]]
    contact: smooth
situations: [4.2]
crosscheck:
  - source: Table 4.7
    occurrence: 3.91e-3
    cause: error in the source
    known_difference: >-
      At the retention level, the head on spillway III is 1.33 times its opening, so by the thesis's own limit of 1.25
      its flow is pressurised. Taking it as free gives 3.89e-3, and 3.91e-3 with ⅔ √(2g) rounded to 2.95.
  - source: Table 4.7
    exceedance: {1.5: 0.424}
    cause: error in the source
    known_difference: >-
      The two distributions that the thesis fits to this same curve (Table 4.1) give 0.63 and 0.69 at +1.5 m. The
      printed value may be that at +2 m, the level of the second crest, where ours is 0.423. With spillway III
      free at the retention level it would be 0.40 there.
