"""What is refused as too large. A year of BACI is 0.4 GB, and a line of EXIOBASE under 0.2 MB."""

GB = 10**9
MAX_FILE_BYTES = 50 * GB
MAX_UNPACKED_FILE_BYTES = 50 * GB
MAX_UNPACKED_ARCHIVE_BYTES = 200 * GB
# A workbook is held in memory whole.
MAX_UNPACKED_WORKBOOK_BYTES = 4 * GB
MAX_ARCHIVE_MEMBERS = 10_000
MAX_LINE_BYTES = 10_000_000
MAX_COLUMNS = 100_000
