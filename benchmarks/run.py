"""All benchmarks, or those named. The figures are in docs/benchmarks.md."""

import os
import sys

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A benchmark that repeats an analysis must time the analysis.
os.environ["PMCD_OT_KEEP_RESULTS"] = "0"

import accuracy
import elastic
import engine
import flood_fits
import flow_records
import life
import scale
import sobol
import workbench

PARTS = {
    "accuracy": accuracy.main,
    "engine": engine.main,
    "elastic": elastic.main,
    "dams": scale.dams,
    "studies": scale.studies,
    "life": life.main,
    "workbench": workbench.main,
    "sobol": sobol.main,
    "floods": flood_fits.main,
    "records": flow_records.main,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}.")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
