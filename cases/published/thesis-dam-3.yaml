format: 1
name: Thesis dam 3, flood
references: Reliability-Based Analysis of Concrete Dams, the thesis behind the model code, chapter 4.
notes: Only the flood is compared. The section's area is in a figure that is not available, so its β cannot be recomputed.
provenance:
  published: [100-year flood, spillways, gates and crests]
  assumed: [a plain section of the published height and base length]
consequence_class: B
water: {retention_level: 181}
flood:
  q100: 828
  spillways:
    - {level: 175.4, width: 18, count: 2, coefficient: 0.75, opening: 5.65, pressurised_coefficient: 0.6}
  crests:
    - {level: 182.5, length: 96.1, coefficient: 0.6}
    - {level: 183.5, length: 405, coefficient: 0.6}
monoliths:
  - section: [[0, 163.5], [25, 163.5], [14.4, 182.5], [0, 182.5]]
    contact: smooth
situations: [4.2]
crosscheck:
  - source: "4.3.3.2"
    occurrence: 2.61e-3
    cause: error in the source
    known_difference: >-
      Table 4.23 gives an opening of 5.65 m between levels that are 5.60 m apart. A sill 0.05 m lower would
      give 2.59e-3, within the tolerance of the published probability; the printed levels are used here.
  - source: "4.3.3.2"
    exceedance: {1.5: 0.106}
    cause: unexplained
    known_difference: >-
      The flow turns from free to pressurised just below this level, and the rating curve drops there. With the lower
      sill, the free flow at the turn gives 0.094 and the pressurised flow at +1.5 m gives 0.124. How the thesis comes
      to a value between them is not known.
