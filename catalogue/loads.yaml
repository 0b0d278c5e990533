# Part II: load models.
format: 1

water_unit_weight:
  description: Unit weight of water; the model code's example rounds it to 10
  clause: physical constant
  unit: kN/m³
  variable: {value: 9.81}

ice_regions:
  description: Greatest ice thickness, annual maximum load and its upper limit, per region
  clause: Table PII-2-1
  unit: m; kN/m
  rows:
    gotaland: {thickness: 0.6, mean: 48, sd: 48, limit_mean: 120, limit_sd: 12}
    svealand: {thickness: 0.8, mean: 64, sd: 64, limit_mean: 180, limit_sd: 18}
    norrland: {thickness: 1.0, mean: 80, sd: 80, limit_mean: 250, limit_sd: 25}

ice:
  description: Ice load from its thickness h; the limit is limit_factor × h^limit_exponent
  clause: II:2.1.6, II:2.2
  unit: kN/m
  values: {mean_per_metre: 80, cov: 1.0, limit_factor: 253, limit_exponent: 1.5, limit_cov: 0.1,
           depth_share: 0.333333333333}

flood:
  description: Return period of the design flood, and the range that confirms eq. PII.3-4
  clause: II:3.2.1
  unit: years
  values: {design_return_period: 10000, least_return_period: 5000, greatest_return_period: 20000}

discharge:
  description: >-
    Weir coefficients where the case gives none, and the ratio of head to gate opening above
    which flow is pressurised
  clause: IV:2.2; thesis 3.2.3.3
  unit: "-"
  values: {spillway: 0.6, crest: 0.5, pressurised_above: 1.25}

uplift_factor:
  description: Uplift factors C and C_m of a structure without drains
  clause: II:5.2.1
  unit: "-"
  variable: {distribution: normal, mean: 1.0, sd: 0.05}

drained_uplift_force_factor:
  description: Uplift force factor C of a structure with drains
  clause: II:5.2.1
  unit: "-"
  variable: {distribution: beta, shape_a: 1.96, shape_b: 1.95, lower: 0.08, upper: 1.9}

drained_uplift_moment_factor:
  description: Uplift moment factor C_m of a gravity structure with drains
  clause: II:5.2.1
  unit: "-"
  variable: {distribution: beta, shape_a: 2.22, shape_b: 1.33, lower: 0.11, upper: 1.49}

drain_galleries:
  description: Share of the head difference left at the drains, by where the gallery lies (RIDAS)
  clause: II:5.1.1
  unit: "-"
  rows:
    on_rock: {residual: 0.3}
    in_body: {residual: 0.5}

uplift:
  description: >-
    Efficiency of a grout curtain, the greatest drain efficiency that guidelines accept, and the
    pillar thickness below which a buttress has no uplift under the pillar
  clause: II:5.1.1, II:5.1.6
  unit: "-; m"
  values: {grout_efficiency: 0.5, greatest_drain_efficiency: 0.67, thin_pillar: 2.0}

soils:
  description: Mean dry and saturated unit weight and tan φ′ of non-cohesive soils
  clause: Table PII-6-3
  unit: kN/m³; -
  rows:
    coarse_gravel_loose: {dry: 16, saturated: 19.5, tan_friction: 0.69}
    coarse_gravel_medium: {dry: 17.5, saturated: 20.5, tan_friction: 0.76}
    coarse_gravel_dense: {dry: 19, saturated: 22, tan_friction: 0.84}
    uniform_sand_loose: {dry: 15.5, saturated: 19.5, tan_friction: 0.61}
    uniform_sand_medium: {dry: 17.5, saturated: 20.5, tan_friction: 0.69}
    uniform_sand_dense: {dry: 18.5, saturated: 21.5, tan_friction: 0.76}
    graded_sand_loose: {dry: 18, saturated: 21, tan_friction: 0.63}
    graded_sand_medium: {dry: 19, saturated: 22, tan_friction: 0.68}
    graded_sand_dense: {dry: 20.5, saturated: 23, tan_friction: 0.77}
    slightly_silty_sand: {dry: 19, saturated: 20.5, tan_friction: 0.57}
    silty_sand: {dry: 19, saturated: 20, tan_friction: 0.52}
    moraine: {dry: 21, saturated: 23, tan_friction: 0.68}

soil_ranges:
  description: Prior ranges for non-cohesive soils
  clause: Table PII-6-1
  unit: kN/m³; degrees
  rows:
    coarse_gravel_loose: {dry: [15, 17], saturated: [19, 20], friction_angle: [33, 36]}
    coarse_gravel_medium: {dry: [17, 18], saturated: [20, 21], friction_angle: [35, 40]}
    coarse_gravel_dense: {dry: [18, 20], saturated: [21, 23], friction_angle: [38, 42]}
    uniform_sand_loose: {dry: [15, 16], saturated: [19, 20], friction_angle: [30, 33]}
    uniform_sand_medium: {dry: [17, 18], saturated: [20, 21], friction_angle: [33, 36]}
    uniform_sand_dense: {dry: [18, 19], saturated: [21, 22], friction_angle: [35, 40]}
    graded_sand_loose: {dry: [17, 19], saturated: [20, 22], friction_angle: [30, 35]}
    graded_sand_medium: {dry: [18, 20], saturated: [21, 23], friction_angle: [32, 37]}
    graded_sand_dense: {dry: [20, 21], saturated: [22, 24], friction_angle: [35, 40]}
    slightly_silty_sand: {dry: [18, 20], saturated: [20, 21.5], friction_angle: [27, 33]}
    silty_sand: {dry: [18, 20], saturated: [19.5, 20.5], friction_angle: [24, 31]}

cohesive_soils:
  description: Prior ranges for cohesive soils; a fill takes the middle of each
  clause: Table PII-6-2
  unit: kN/m³; degrees; kPa
  rows:
    plastic_clay_soft: {saturated: [16, 18], friction_angle: [15, 20], cohesion: [0, 5], undrained: [10, 20]}
    plastic_clay_stiff: {saturated: [17, 19], friction_angle: [15, 20], cohesion: [5, 15], undrained: [20, 50]}
    plastic_clay_very_stiff: {saturated: [20, 22], friction_angle: [15, 20], cohesion: [15, 30], undrained: [50, 100]}
    medium_clay_soft: {saturated: [17, 19], friction_angle: [19, 23], cohesion: [0, 5], undrained: [0, 10]}
    medium_clay_stiff: {saturated: [18, 20], friction_angle: [19, 23], cohesion: [5, 10], undrained: [15, 30]}
    medium_clay_very_stiff: {saturated: [19, 21], friction_angle: [19, 23], cohesion: [10, 20], undrained: [40, 100]}
    weakly_plastic_clay: {saturated: [18, 20], friction_angle: [22, 31], cohesion: [0, 5], undrained: [0, 10]}
    boulder_clay: {saturated: [20, 24], friction_angle: [27, 33], cohesion: [20, 30], undrained: []}
    organic_silt_soft: {saturated: [13, 18], friction_angle: [13, 16], cohesion: [0, 5], undrained: [5, 20]}
    organic_silt_stiff: {saturated: [14, 19], friction_angle: [13, 16], cohesion: [5, 10], undrained: [15, 30]}

soil_scatter:
  description: Coefficients of variation of soil properties, all normal
  clause: Table PII-6-4
  unit: "-"
  values: {unit_weight: 0.10, tan_friction: 0.15, k0: 0.15}

soil_scatter_ranges:
  description: Indicative ranges of the coefficients of variation
  clause: Table PII-6-5
  unit: "-"
  values: {unit_weight: [0.05, 0.10], tan_friction: [0.10, 0.20], cohesion: [0.10, 0.50], undrained: [0.10, 0.40]}
