format: 1
name: Thesis dam 2, flood
references: Reliability-Based Analysis of Concrete Dams, the thesis behind the model code, chapter 4.
notes: Only the flood is compared. The section's area is in a figure that is not available, so its β cannot be recomputed.
provenance:
  published: [100-year flood, spillways, gates and crests]
  assumed: [a plain section of the published height and base length]
consequence_class: B
water: {retention_level: 221.4}
flood:
  q100: 1193
  spillways:
    - {level: 214.02, width: 20, count: 1, coefficient: 0.6, opening: 7.38, pressurised_coefficient: 0.5}
    - {level: 217.2, width: 20, count: 1, coefficient: 0.6, opening: 4.2, pressurised_coefficient: 0.5}
  crests:
    - {level: 221.6, length: 264, coefficient: 0.6}
    - {level: 221.6, length: 224, coefficient: 0.6}
monoliths:
  - section: [[0, 210], [12.7, 210], [3.4, 223], [2.9, 223]]
    contact: smooth
situations: [4.2]
crosscheck:
  - {source: "4.2.3.2", occurrence: 1.99e-2, exceedance: {0.2: 0.821}, tolerance: {occurrence: 0.005, exceedance: 0.005}}
