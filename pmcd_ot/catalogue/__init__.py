"""The numbers and distributions of the model code."""

from pmcd_ot.catalogue.entries import load_catalogue
from pmcd_ot.catalogue.priors import beta_for_period, distribution

__all__ = ["beta_for_period", "distribution", "load_catalogue"]
