"""How long the workbench takes, in Chromium, from an edit to the new section and to the last new β."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

CASES = Path(__file__).parents[1] / "cases"
EDITS = 9
# Types a new retention level, and waits until the drawing has that level and every card has its β again.
TIMED_EDIT = """async (level) => {
  const editor = getElement(document.querySelector(".nicegui-codemirror")).editor;
  const found = /(retention_level: )([0-9.]+)/.exec(editor.state.doc.toString());
  const from = found.index + found[1].length, start = performance.now();
  editor.dispatch({ changes: { from, to: from + found[2].length, insert: level } });
  const until = async (ready) => {
    while (!ready()) await new Promise((resolve) => setTimeout(resolve, 5));
    return (performance.now() - start) / 1000;
  };
  const waiting = () => document.querySelector(".card .beta.soft");
  return Promise.all([
    until(() => document.querySelector(".current svg")?.textContent.includes(level)),
    until(waiting).then(() => until(() => !waiting())),
  ]);
}"""


def seconds(case: Path) -> tuple[float, float]:
    line = [sys.executable, "-m", "pmcd_ot", "serve", str(case), "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            assert server.stdout
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(server.stdout.readline().split()[-1])
            page.wait_for_selector(".current svg")
            page.wait_for_selector(".card:last-child .beta:not(.soft)")
            times = [page.evaluate(TIMED_EDIT, f"{116.5 + 0.05 * edit:.2f}") for edit in range(EDITS)]
        finally:
            server.terminate()
    section, beta = map(statistics.median, zip(*times, strict=True))
    return section, beta


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(CASES, folder, dirs_exist_ok=True)
        for name in ("gravity-dam.yaml", "owner-dam/dam.yaml"):
            section, beta = seconds(Path(folder, name))
            print(f"{name}: section after {section:.2f} s, all β after {beta:.2f} s (medians of {EDITS} edits)")


if __name__ == "__main__":
    main()
