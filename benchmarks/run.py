"""All benchmarks, or those named: engine, dams, studies. docs/benchmarks.md has the figures."""

import os
import sys

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import engine
import scale

if __name__ == "__main__":
    parts = sys.argv[1:] or ["engine", "dams", "studies"]
    if "engine" in parts:
        engine.main()
    scale.main(parts)
