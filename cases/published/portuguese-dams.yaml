format: 1
name: Six Portuguese dams under earthquake
references: >-
  Pereira, Batista and Neves, Safety evaluation of concrete gravity dams sliding considering the
  variability of rock mass foundation hydraulic and mechanical properties.
notes: >-
  Sliding under the 1000-year earthquake. These are six separate dams, drawn with a common water level
  of 100 m; their system result means nothing. The factor of safety uses a friction of 1.0 / 1.2.
  The paper's Pf are for 100 years, given the earthquake, and it does not say how they accumulate. Ours is
  accumulated here over 100 independent years that each have the earthquake. That is an assumption: with
  friction and drains the same for life, the Pf of 100 such years would be that of one, about a hundredth of this.
provenance:
  published: [heights, areas, water depths, accelerations, friction, return period]
  assumed:
    - trapezoids with a 4 m crest
    - concrete of 24 kN/m³
    - drains at 15 % of the base, leaving on average a third of the head
    - no passive resistance, vertical acceleration or crack
    - Westergaard's hydrodynamic force
    - 100 independent years behind the published Pf
consequence_class: B
criteria: portugal
water: {retention_level: 100}
earthquake: {horizontal: 0.1, return_period: 1000}      # each dam overrides the acceleration
monoliths:
  - name: Monte Novo
    section: [[0, 78.55], [16.57, 78.55], [4, 103], [0, 103]]
    drains: {distance: 2.49, efficiency: &drains {distribution: beta, mean: 0.61, sd: 0.2, lower: 0, upper: 1}, monitored: true}
    crack: 0
    variables: {tailwater_level: 83.15, horizontal_acceleration: 0.1676}
  - name: Pedrógão
    section: [[0, 66.2], [46.09, 66.2], [4, 100], [0, 100]]
    drains: {distance: 6.91, efficiency: *drains, monitored: true}
    crack: 0
    variables: {tailwater_level: 76.2, horizontal_acceleration: 0.1676}
  - name: Penha Garcia
    section: [[0, 78], [15.45, 78], [4, 103], [0, 103]]
    drains: {distance: 2.32, efficiency: *drains, monitored: true}
    crack: 0
    variables: {tailwater_level: 82, horizontal_acceleration: 0.1511}
  - name: Pretarouca
    section: [[0, 74.5], [22.99, 74.5], [4, 100], [0, 100]]
    drains: {distance: 3.45, efficiency: *drains, monitored: true}
    crack: 0
    variables: {tailwater_level: 79.7, horizontal_acceleration: 0.1098}
  - name: Ranhados
    section: [[0, 62.55], [29.01, 62.55], [4, 103], [0, 103]]
    drains: {distance: 4.35, efficiency: *drains, monitored: true}
    crack: 0
    variables: {tailwater_level: 64.7, horizontal_acceleration: 0.1098}
  - name: Rebordelo
    section: [[0, 71], [28.93, 71], [4, 100], [0, 100]]
    drains: {distance: 4.34, efficiency: *drains, monitored: true}
    crack: 0
    variables: {tailwater_level: 77, horizontal_acceleration: 0.1098}
limit_states: [sliding]
situations:
  - {name: earthquake, tailwater_level: 0}
variables:
  concrete_unit_weight: 24
  tan_basic_friction: {distribution: lognormal, mean: 1.28, sd: 0.192}
  tan_dilation: 0
  uplift_force_factor: 1
  uplift_moment_factor: 1
crosscheck:
  - source: Table 2
    monolith: Monte Novo
    method: monte-carlo
    pf: 0.05
    independent_years: 100
    cause: not reproducible
    known_difference: &assumed >-
      Base lengths, drain positions, passive resistance, vertical acceleration and the distributions of the
      uplift model are not given.
  - {source: Table 2, monolith: Monte Novo, inputs: {tan_basic_friction: 0.8333}, factor_of_safety: 1.13, cause: not reproducible, known_difference: *assumed}
  - source: Table 2
    monolith: Pedrógão
    method: monte-carlo
    pf: 0.019
    independent_years: 100
    cause: not reproducible
    known_difference: *assumed
  - {source: Table 2, monolith: Pedrógão, inputs: {tan_basic_friction: 0.8333}, factor_of_safety: 1.31, cause: not reproducible, known_difference: *assumed}
  - source: Table 2
    monolith: Penha Garcia
    method: monte-carlo
    pf: 0.084
    independent_years: 100
    cause: not reproducible
    known_difference: *assumed
  - {source: Table 2, monolith: Penha Garcia, inputs: {tan_basic_friction: 0.8333}, factor_of_safety: 1.03, cause: not reproducible, known_difference: *assumed}
  - source: Table 2
    monolith: Pretarouca
    method: monte-carlo
    pf: 0.063
    independent_years: 100
    cause: not reproducible
    known_difference: *assumed
  - {source: Table 2, monolith: Pretarouca, inputs: {tan_basic_friction: 0.8333}, factor_of_safety: 1.05, cause: not reproducible, known_difference: *assumed}
  - source: Table 2
    monolith: Ranhados
    method: monte-carlo
    pf: 0.028
    independent_years: 100
    cause: not reproducible
    known_difference: *assumed
  - {source: Table 2, monolith: Ranhados, inputs: {tan_basic_friction: 0.8333}, factor_of_safety: 1.19, cause: not reproducible, known_difference: *assumed}
  - source: Table 2
    monolith: Rebordelo
    method: monte-carlo
    pf: 0.01
    independent_years: 100
    cause: not reproducible
    known_difference: *assumed
  - {source: Table 2, monolith: Rebordelo, inputs: {tan_basic_friction: 0.8333}, factor_of_safety: 1.37, cause: not reproducible, known_difference: *assumed}
