"""Terminal tables, plots, the HTML report and exports. `pmcd_ot.report.plots` is public."""
