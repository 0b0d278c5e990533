"""The contact between concrete and rock: its area, its crack and the uplift in it."""
