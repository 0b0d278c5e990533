"""Studies of a structure over its life: lifetime reliability, fragility, risk and the choice of a measure."""
