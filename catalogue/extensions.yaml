# Numbers that the model code does not have.
format: 1

criteria:
  description: >-
    Deterministic criteria per load class, in the order normal, exceptional, accidental; 0 means
    no criterion. `shear_ratio` is the greatest H/N′, `sliding` and `overturning` are least
    factors, and `resultant` is its least distance from either end of the base, as a share of it.
    Friction is divided by `friction_divisor`. `ice` is the load in kN/m for ice up to each of
    the thicknesses in `ice_thickness`; empty means the mean load. RIDAS's three ice zones are not
    the three regions, so each region has the greatest load that II:2.1.4 gives within it.
    USACE's usual, unusual and extreme loads stand in the three classes, and its "within the base"
    is a `resultant` of a millionth. The figures of USACE and FERC are taken from public
    quotations of their tables, and not from the documents themselves. For `usace_well_defined`,
    `ferc_friction` and `ferc_cohesion` that is one informal quotation each, on GitHub, and for usual
    loads only. The manual's page on failure modes names them under "Deterministic checks".
  clause: >-
    RIDAS as quoted in the thesis and in II:2.1.4; Hovde et al.; Pereira et al.; Che Muda et al.;
    usace, EM 1110-2-2200 Table 4-1; usace_well_defined, EM 1110-2-2100 Tables 3-2 and 3-5;
    ferc_friction and ferc_cohesion, FERC's Engineering Guidelines, chapter 3, Tables 2A and 2
  unit: "-"
  rows:
    ridas: {shear_ratio: [0.75, 0.90, 0], sliding: [0, 0, 0], overturning: [1.5, 1.35, 0],
            resultant: [0.333333333333, 0.2, 0], friction_divisor: 1, ice: [100, 200, 200], ice_thickness: [0.6, 0.8, 1.0]}
    norway: {shear_ratio: [0, 0, 0], sliding: [1.5, 1.5, 1.1], overturning: [0, 0, 0],
             resultant: [0.333333333333, 0.333333333333, 0.166666666667], friction_divisor: 1, ice: [100], ice_thickness: [1.0]}
    portugal: {shear_ratio: [0, 0, 0], sliding: [0, 1.0, 1.0], overturning: [0, 0, 0],
               resultant: [0, 0, 0], friction_divisor: 1.2, ice: [], ice_thickness: []}
    malaysia: {shear_ratio: [0, 0, 0], sliding: [1.5, 1.3, 1.1], overturning: [0, 0, 0],
               resultant: [0, 0, 0], friction_divisor: 1, ice: [], ice_thickness: []}
    usace: {shear_ratio: [0, 0, 0], sliding: [2.0, 1.7, 1.3], overturning: [0, 0, 0],
            resultant: [0.333333333333, 0.25, 0.000001], friction_divisor: 1, ice: [], ice_thickness: []}
    usace_well_defined: {shear_ratio: [0, 0, 0], sliding: [1.7, 0, 0], overturning: [0, 0, 0],
                         resultant: [0.333333333333, 0, 0], friction_divisor: 1, ice: [], ice_thickness: []}
    ferc_friction: {shear_ratio: [0, 0, 0], sliding: [1.5, 0, 0], overturning: [0, 0, 0],
                    resultant: [0, 0, 0], friction_divisor: 1, ice: [], ice_thickness: []}
    ferc_cohesion: {shear_ratio: [0, 0, 0], sliding: [3.0, 0, 0], overturning: [0, 0, 0],
                    resultant: [0, 0, 0], friction_divisor: 1, ice: [], ice_thickness: []}

criteria_scope:
  description: >-
    What else holds for a row of `criteria`. With `partial`, the document has limits for load
    classes in which the row has none. `cohesion` says whether the factor against sliding has a
    bond's cohesion: `counted` where there is one, as in all other rows, `ignored`, or `expected`.
  clause: as for the criteria
  unit: "-"
  rows:
    usace_well_defined: {partial: true, cohesion: counted}
    ferc_friction: {partial: true, cohesion: ignored}
    ferc_cohesion: {partial: true, cohesion: expected}

eccentricity:
  description: Least distance of the resultant from the toe, as a share of the base
  clause: Hovde et al., section 4.1
  unit: "-"
  values: {share: 0.041666666667}

elastic_modulus:
  description: Elastic modulus of the concrete in an elastic section; lognormal, where the paper's is normal, to stay positive
  clause: Hovde et al., section 3.1
  unit: MPa
  values: {distribution: lognormal, mean: 34000, cov: 0.15}

westergaard:
  description: Hydrodynamic force = factor × k γ h², at `height` × h above the base
  clause: Westergaard's parabola
  unit: "-"
  values: {factor: 0.583333333333, height: 0.4}

seismic_fill:
  description: Added thrust of a fill on a wall that does not yield = factor × k γ h², at `height` × h above its foot
  clause: Wood's rule for rigid walls
  unit: "-"
  values: {factor: 1.0, height: 0.63}

basic_friction_limit:
  description: A mean basic friction angle above this gets a warning, as it probably includes dilation
  clause: assumed by this project
  unit: degrees
  values: {angle: 40}

bolt_cone:
  description: Half the apex angle of the rock cone that a bolt lifts, and concrete bond over tensile strength
  clause: assumed by this project
  unit: degrees; -
  values: {half_angle: 30, concrete_bond_ratio: 1.0}

plausible_ranges:
  description: Means outside these ranges get a warning about units; a name matches by its ending
  clause: assumed by this project
  unit: as named
  rows:
    water_unit_weight: {from: 9.7, to: 13, unit: in kN/m³}
    submerged_unit_weight: {from: 2, to: 16, unit: in kN/m³}
    concrete_unit_weight: {from: 15, to: 32, unit: in kN/m³}
    unit_weight: {from: 10, to: 35, unit: in kN/m³}
    yield_strength: {from: 100, to: 2500, unit: in MPa}
    concrete_strength: {from: 3, to: 120, unit: in MPa}
    concrete_tensile_strength: {from: 0.2, to: 8, unit: in MPa}
    strength: {from: 0.5, to: 400, unit: in MPa}
    bond: {from: 0.05, to: 30, unit: in MPa}
    cohesion: {from: 5, to: 6000, unit: in kPa}
    friction: {from: 0.1, to: 3, unit: a tangent}
    tan_dilation: {from: 0.001, to: 0.8, unit: a tangent}
    friction_angle: {from: 5, to: 70, unit: in degrees}
    dilation_angle: {from: 0.5, to: 40, unit: in degrees}
    ice_load: {from: 2, to: 1500, unit: in kN/m}
    ice_load_limit: {from: 2, to: 5000, unit: in kN/m}
    length_in_rock: {from: 0.2, to: 40, unit: in m}
    length_in_concrete: {from: 0.05, to: 40, unit: in m}
    force_factor: {from: 0.05, to: 2, unit: a factor}
    moment_factor: {from: 0.05, to: 2, unit: a factor}
    silt_coefficient: {from: 0.1, to: 1.5, unit: a ratio of pressures}
    _k0: {from: 0.05, to: 10, unit: a ratio of pressures}
    acceleration: {from: -0.7, to: 0.7, unit: a share of g}

plausible_keys:
  description: Plain numbers of a dam outside these ranges get a warning about units; a key matches by its ending
  clause: assumed by this project
  unit: as named
  rows:
    concrete.characteristic_strength: {from: 5, to: 90, unit: in MPa}
    base_length: {from: 0.2, to: 400, unit: in m}
    bodies.width: {from: 0.02, to: 200, unit: in m}
    bodies.unit_weight: {from: 3, to: 80, unit: in kN/m³}
    voids.width: {from: 0.02, to: 200, unit: in m}
    gates.width: {from: 0.02, to: 100, unit: in m}
    backfill.saturated_unit_weight: {from: 12, to: 27, unit: in kN/m³}
    backfill.slope: {from: -45, to: 45, unit: in degrees from the horizontal}
    bolts.diameter: {from: 0, to: 100, unit: in mm}
    bolts.hole_diameter: {from: 0, to: 300, unit: in mm}
    bolts.spacing: {from: 0.05, to: 20, unit: in m}
    rock_joint.wedge_angle: {from: 2, to: 70, unit: in degrees}
    ice.design_load: {from: 2, to: 1500, unit: in kN/m}
    ageing.years: {from: 0, to: 500, unit: a number of years}
