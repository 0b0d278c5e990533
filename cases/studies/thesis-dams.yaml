# The thesis's monoliths in load combination 1, without rock bolts (its Tables 4.4 to 4.30).
# The sliding factor is H/V. Those that miss RIDAS have weight 0: they are plotted, but not averaged.
format: 1
name: The thesis's Swedish dams
population:
  - table: thesis-dams.csv
