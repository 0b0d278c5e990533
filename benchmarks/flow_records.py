"""Time to read long flow records, as a ratio to the time that Python's csv module needs to split the same text."""

import csv
import datetime
import io
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl

from pmcd_ot.hazards.annual_maxima import read_flow_record

RECORDS = (("200 years, daily", 200, 24), ("30 years, hourly", 30, 1))


def seconds(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return time.process_time() - start, result


def main():
    print("| Record | Rows | Read, s | Times csv.reader |\n| --- | --: | --: | --: |")
    for name, years, hours in RECORDS:
        start, end = datetime.datetime(2020 - years, 1, 1), datetime.datetime(2020, 1, 1)
        times = [start + datetime.timedelta(hours=n) for n in range(0, (end - start).days * 24, hours)]
        rows = list(zip(times, np.random.default_rng(1).lognormal(4, 1, len(times)).round(3).tolist(), strict=True))
        text = "Date;Flow [m3/s];Quality\n" + "".join(f"{moment:%Y-%m-%d %H:%M};{flow};G\n" for moment, flow in rows)
        plain, _ = seconds(list, csv.reader(io.StringIO(text), delimiter=";"))
        book = openpyxl.Workbook()
        for row in [("Date", "Flow"), *rows]:
            book.active.append(row)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "flows.csv").write_text(text)
            book.save(Path(folder, "flows.xlsx"))
            del book
            for kind in ("csv", "xlsx"):
                taken, record = seconds(read_flow_record, Path(folder, f"flows.{kind}"))
                assert len(record.maxima) == years
                print(f"| {name}, {kind} | {len(rows)} | {taken:.1f} | {taken / plain:.0f} |")


if __name__ == "__main__":
    main()
