"""The HTML report. It reads only the result file."""

from elemflow.outputs.report.notebook import Figure, report_figures
from elemflow.outputs.report.page import write_report

__all__ = ["Figure", "report_figures", "write_report"]
