# Part III: resistance models.
format: 1

concrete_unit_weight:
  description: >-
    Mean unit weight of ordinary and of strong concrete, with its coefficient of variation and the
    factors that reduce it for a large structure, such as a dam, or for one of many parts
  clause: Table PIII 2-1
  unit: kN/m³
  values: {ordinary: 23.5, strong: 24.5, strong_from: 40, cov: 0.04, large_structure: 0.85, many_members: 0.70}

dimension_deviation:
  description: Deviation of a concrete dimension over 1 m from its nominal value
  clause: Table PIII 2-2
  unit: m
  variable: {distribution: normal, mean: 0.003, sd: 0.010}

rock_density:
  description: Density of hard crystalline rock such as granite and gneiss
  clause: III:2 (rock)
  unit: t/m³
  values: {mean: 2.65, sd: 0.054}

rock_types:
  description: Density by rock type; where sd is 0 the table has none, and that of crystalline rock is used
  clause: Tables PIII 2-3 and 2-4
  unit: t/m³
  rows:
    amphibolite: {mean: 2.988, sd: 0.060}
    diorite: {mean: 2.934, sd: 0.10}
    granodiorite: {mean: 2.689, sd: 0.018}
    metamorphic_granite: {mean: 2.657, sd: 0.015}
    pegmatite: {mean: 2.627, sd: 0.006}
    fine_grained_granite: {mean: 2.638, sd: 0.009}
    silurian_limestone: {mean: 2.70, sd: 0}
    old_red_sandstone: {mean: 2.52, sd: 0}
    carboniferous_limestone: {mean: 2.60, sd: 0}
    coal_measures: {mean: 2.48, sd: 0}
    keuper_sandstone: {mean: 2.27, sd: 0}
    keuper_marl: {mean: 2.42, sd: 0}
    upper_lias: {mean: 2.34, sd: 0}
    chalk: {mean: 1.94, sd: 0}
    malvernian_gneiss: {mean: 2.69, sd: 0}

tan_basic_friction:
  description: Tangent of the basic friction angle of the concrete-rock contact
  clause: III:3
  unit: "-"
  variable: {distribution: normal, mean: 0.7, sd: 0.031}

contacts:
  description: Tangent of the dilation angle of the contact, lognormal
  clause: III:3
  unit: "-"
  rows:
    blasted: {mean: 0.268, sd: 0.0524}
    smooth: {mean: 0.087, sd: 0.0175}

joint_friction_angle:
  description: Basic friction angle of a rock joint; the mean must come from the site
  clause: III:4
  unit: degrees
  variable: {distribution: normal, cov: 0.07}

joint_dilation_angle:
  description: Roughness angle of a rock joint; the mean must come from the site
  clause: III:4
  unit: degrees
  variable: {distribution: lognormal, cov: 0.40}

concrete_strength:
  description: >-
    Mean from characteristic strength, in-situ factor, ageing and tensile strength. The case's
    concrete is taken as `assumed_characteristic` unless it says otherwise.
  clause: PIII.5-1 to PIII.5-8
  unit: MPa
  values: {fractile_factor: 1.64, sd: 5, in_situ_mean: 0.85, in_situ_cov: 0.06, test_age_days: 28,
           ageing_scatter: 0.3, tensile_factor: 0.3, tensile_exponent: 0.666666666667, tensile_cov: 0.3,
           assumed_characteristic: 20}

cements:
  description: Coefficient s of the ageing model
  clause: PIII.5-5
  unit: "-"
  rows:
    rapid_high_strength: {s: 0.20}
    normal: {s: 0.25}
    slow: {s: 0.38}

rock_strength:
  description: Compressive strength of the rock mass; III:6 gives none, so this is the example's
  clause: assumed, as in Table E-3
  unit: MPa
  variable: {value: 20}

bolts:
  description: Steel, bond, length and rock volume of rock bolts, and when they may be counted
  clause: III:7, PIII.7-1
  unit: MPa; -
  values: {steel_cov: 0.07, fractile_factor: 1.64, steel_deduction: 20, bond_cov: 0.2, length_cov: 0.1,
           volume_cov: 0.1, greatest_shear_ratio: 1.0}

anchors:
  description: Scatter of the jacking force and of the losses, and the example's mean loss
  clause: Table PIII 8-1, IV:2
  unit: "-"
  values: {force_cov: 0.075, loss_cov: 0.3, loss_share: 0.10}

prestress_scatter_ranges:
  description: Ranges of the coefficient of variation of the prestressing force
  clause: Table PIII 8-1
  unit: "-"
  values: {immediate: [0.04, 0.06], long_term: [0.06, 0.09]}
