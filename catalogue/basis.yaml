# Part I: basis of design.
format: 1

targets:
  description: Least β of an ultimate limit state, per consequence class, for one year
  clause: Table PI-6-2
  unit: "-"
  rows:
    A: {beta: 5.2, pf_ratio: 0.1, robustness_assessment: true}
    B: {beta: 4.8, pf_ratio: 1, robustness_assessment: true}
    C: {beta: 4.2, pf_ratio: 10, robustness_assessment: false}
    U: {beta: 3.8, pf_ratio: 100, robustness_assessment: false}

heel_stress_target:
  description: Least β against tension at the heel
  clause: I:6.3
  unit: "-"
  values: {beta: 1.3}

accuracy:
  description: How far an approximate method may overestimate β, as a share of the target
  clause: I:5.2.1
  unit: "-"
  values: {overestimate: 0.05}

working_life:
  description: Indicative design working life; dams belong to category 5
  clause: Table PI-1-1
  unit: years
  rows:
    category_1: {from: 10, to: 10}
    category_2: {from: 10, to: 25}
    category_3: {from: 15, to: 30}
    category_4: {from: 50, to: 50}
    category_5: {from: 100, to: 100}

situations:
  description: >-
    Design situations. `water` is retention, flood, crest or given; `ice` is full, none,
    asymmetrical, or unless_reduced; `closed` is the share of the gates replaced by stop logs;
    `occurrence` is certain, flood, no_flood, given or unweighted; `needs` is the data without
    which the situation cannot be assessed.
  clause: Table PI-7-1
  unit: "-"
  rows:
    "1": {title: Retention level with ice, water: retention, ice: full, drains: true, tailwater: normal,
          closed: 0, occurrence: certain, load_class: normal, needs: nothing}
    "2": {title: Temporary closure, water: retention, ice: unless_reduced, drains: true, tailwater: normal,
          closed: 1, occurrence: certain, load_class: normal, needs: stop_logs}
    "3": {title: Stop logs on one side, water: retention, ice: unless_reduced, drains: true, tailwater: normal,
          closed: 0.5, occurrence: certain, load_class: normal, needs: stop_logs}
    "4.1": {title: Flood passed at retention level, water: retention, ice: none, drains: true, tailwater: flow,
            closed: 0, occurrence: no_flood, load_class: normal, needs: nothing}
    "4.2": {title: Flood above retention level, water: flood, ice: none, drains: true, tailwater: flow,
            closed: 0, occurrence: flood, load_class: exceptional, needs: flood}
    "5": {title: Water at the crest, water: crest, ice: none, drains: true, tailwater: normal,
          closed: 0, occurrence: unweighted, load_class: exceptional, needs: nothing}
    "6": {title: Drains out of action, water: retention, ice: full, drains: false, tailwater: normal,
          closed: 0, occurrence: given, load_class: accidental, needs: monitoring}
    "7": {title: Asymmetrical ice, water: retention, ice: asymmetrical, drains: true, tailwater: normal,
          closed: 0, occurrence: certain, load_class: normal, needs: asymmetrical_ice}
    "8": {title: Building phase, water: retention, ice: none, drains: true, tailwater: normal,
          closed: 0, occurrence: given, load_class: exceptional, needs: event}
    "9": {title: Malfunction of gates, water: given, ice: none, drains: true, tailwater: normal,
          closed: 0, occurrence: given, load_class: accidental, needs: water_level}
    "10": {title: Slope failure into the reservoir, water: given, ice: none, drains: true, tailwater: normal,
           closed: 0, occurrence: given, load_class: accidental, needs: water_level}
    "11": {title: Sabotage or explosion, water: retention, ice: none, drains: true, tailwater: normal,
           closed: 0, occurrence: given, load_class: accidental, needs: event}
