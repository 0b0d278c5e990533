"""All benchmarks, or those named: accuracy, engine, dams, studies, life. docs/benchmarks.md has the figures."""

import os
import sys

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import accuracy
import engine
import life
import scale

if __name__ == "__main__":
    parts = sys.argv[1:] or ["accuracy", "engine", "dams", "studies", "life"]
    if "accuracy" in parts:
        accuracy.main()
    if "engine" in parts:
        engine.main()
    scale.main(parts)
    if "life" in parts:
        life.main()
