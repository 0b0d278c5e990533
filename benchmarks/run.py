"""All benchmarks, or those named: accuracy, engine, elastic, dams, studies, life. The figures are in docs."""

import os
import sys

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import accuracy
import elastic
import engine
import life
import scale

if __name__ == "__main__":
    parts = sys.argv[1:] or ["accuracy", "engine", "elastic", "dams", "studies", "life"]
    if "accuracy" in parts:
        accuracy.main()
    if "engine" in parts:
        engine.main()
    if "elastic" in parts:
        elastic.main()
    scale.main(parts)
    if "life" in parts:
        life.main()
