"""Archives, delimited text, workbooks and JSON, as rows of text cells."""
