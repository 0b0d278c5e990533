# Measures for the old dam. All costs are made up, in the unit of its consequence `damage`.
format: 1
name: Measures for the old mill dam
case: ../old-dam.yaml
discount_rate: 0.03
money: damage
lives: lives
value_of_life: 4000
target_until_end: true
measures:
  - name: Anchors
    size: {name: force, lower: 200, upper: 2600, step: 100, unit: kN}
    changes:
      monoliths:
        M1:
          anchors: [{force: force, x: 1.5, loss_over_time: {rate: 0.002}}]
    cost: 60 + 0.05 * force
    annual_cost: 1
  - name: Monitored drains
    changes:
      monoliths:
        M1:
          drains: {distance: 2, efficiency: 0.5, monitored: true}
    cost: 120
    annual_cost: 6
  - name: Retention level 0.5 m lower
    inputs: {retention_level: 60.5}
    annual_cost: 12                  # lost production
  - name: Ice protection
    changes: {ice: removed}
    cost: 40
    annual_cost: 8
