"""What a command imports. Start-up is most of the time of a small run, and each worker process pays it too."""

import subprocess
import sys

import pytest
from support import CASES

HEAVY = {
    *("pandas", "matplotlib", "jinja2", "openpyxl", "nicegui", "skfem", "loky", "cloudpickle", "distributed"),
    *("scipy.stats", "scipy.optimize", "scipy.interpolate", "scipy.linalg", "scipy.sparse", "scipy.spatial"),
    *("pmcd_ot.studies", "pmcd_ot.workbench", "pmcd_ot.report.export", "pmcd_ot.report.html", "pmcd_ot.report.plots"),
    *("pmcd_ot.reliability.active", "pmcd_ot.reliability.sobol", "pmcd_ot.mechanics.elastic.section"),
}
SPECIAL_ALONE = "import sys, scipy.special; print(*sys.modules)"
COMMAND = """
import atexit, sys
from pmcd_ot.cli import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""


@pytest.mark.soak
@pytest.mark.parametrize("command", ["run", "check"])
def test_a_plain_command_imports_nothing_heavy(command):
    demo = CASES / "gravity-dam.yaml"
    run = subprocess.run([sys.executable, "-c", COMMAND, command, demo], capture_output=True, text=True)
    modules = set(run.stderr.split())
    assert run.returncode == 0
    assert "openturns" in modules
    # An older scipy brings some of them along with its special functions.
    special = subprocess.run([sys.executable, "-c", SPECIAL_ALONE], capture_output=True, text=True)
    assert HEAVY & modules <= set(special.stdout.split())
