"""One module per section of the report. Each holds a `blocks.Section` named SECTION."""
