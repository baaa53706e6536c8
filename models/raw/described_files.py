"""The landed files with their caveats. One row per file."""

from pathlib import Path

import pyarrow as pa

from elemflow.build import read_settings
from elemflow.inputs.provenance import find_caveats


def model(dbt, session):
    settings = read_settings(dbt.ref("settings"))
    files = dbt.ref("landed_files").to_arrow_table()
    caveats = find_caveats(Path(settings.data_dir), files["path"].to_pylist())
    return files.append_column("caveat", pa.array(caveats, pa.string()))
