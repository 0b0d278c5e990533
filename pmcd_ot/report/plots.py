"""Every plot, as a function that returns a matplotlib figure."""

<<<<<<< Updated upstream
from pmcd_ot.report.frequency_plot import plot_flood_frequency
=======
from pmcd_ot.report.convergence_plot import plot_convergence
>>>>>>> Stashed changes
from pmcd_ot.report.result_plots import plot_alpha, plot_betas, plot_flood, plot_shares
from pmcd_ot.report.section_plot import plot_monolith
from pmcd_ot.report.study_plots import plot_calibration, plot_solution, plot_sweep

__all__ = [
    "plot_alpha",
    "plot_betas",
    "plot_calibration",
    "plot_convergence",
    "plot_flood",
    "plot_flood_frequency",
    "plot_monolith",
    "plot_shares",
    "plot_solution",
    "plot_sweep",
]
