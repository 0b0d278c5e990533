"""How often rare floods exceed what fits to 30 years say, on records drawn from a known distribution."""

import numpy as np
from scipy import stats
from scipy.special import ndtri

from pmcd_ot.hazards.fit_uncertainty import fit_uncertainty
from pmcd_ot.hazards.frequency import fit_maxima

RECORDS, YEARS, PERIOD = 150, 30, 10_000
RIVERS = {"gumbel": stats.gumbel_r(400, 120), "gev": stats.genextreme(-0.1, 400, 120)}


def main():
    print(
        "| River | Band holds the true flood | True period, fit | True period, predictive |\n| --- | --: | --: | --: |"
    )
    for family, river in RIVERS.items():
        generator, rows = np.random.default_rng(1), []
        for _ in range(RECORDS):
            fit = fit_maxima(river.rvs(YEARS, random_state=generator), family)
            uncertainty = fit_uncertainty(fit)
            lower, upper = uncertainty.band(np.array([PERIOD]))
            floods = [law.from_standard(-ndtri(1 / PERIOD)) for law in (fit.marginal, uncertainty.predictive())]
            rows.append([lower[0] < river.isf(1 / PERIOD) < upper[0], *river.sf(floods)])
        held, fitted, predicted = np.mean(rows, axis=0)
        print(f"| {family} | {100 * held:.0f} % | {1 / fitted:.0f} | {1 / predicted:.0f} |")


if __name__ == "__main__":
    main()
