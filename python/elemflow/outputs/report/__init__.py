"""The HTML report. It reads only the result file."""

from elemflow.outputs.report.page import write_report

__all__ = ["write_report"]
