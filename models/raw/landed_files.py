"""Recognise and read the data folder into schema `raw`. One row per file."""

from pathlib import Path

from elemflow.build import log_progress, read_settings
from elemflow.inputs.landing import land


def model(dbt, session):
    settings = read_settings(dbt.ref("settings"))
    return land(
        session,
        Path(settings.data_dir),
        Path(settings.output_dir, "work", "landed"),
        hs_revision=settings.hs_revision,
        working_revision=settings.working_revision,
        progress=log_progress,
    )
