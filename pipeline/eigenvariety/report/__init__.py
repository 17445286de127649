"""The report: one self-contained HTML page on the results of a run."""
