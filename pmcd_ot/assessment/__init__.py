"""From a case to problems, results and verdicts."""
