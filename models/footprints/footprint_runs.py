"""Solve each table for its footprints. One row per source and year."""

from elemflow.build.footprint_runs import run_footprints
from elemflow.build.footprint_systems import Relations


def model(dbt, session):
    relations = Relations(
        sources=dbt.ref("footprint_sources"),
        stressors=dbt.ref("footprint_stressor_list"),
        hybrid_axes=dbt.ref("hybrid_axes"),
        hybrid_cells=dbt.ref("hybrid_cells"),
        hybrid_extensions=dbt.ref("stg_exiobase_extensions"),
        mrio_labels=dbt.ref("stg_mrio_labels"),
        mrio_cells=dbt.ref("stg_mrio_cells"),
        national_tables=dbt.ref("stg_national_tables"),
        national_trade=dbt.ref("stg_national_trade"),
        national_stressors=dbt.ref("converted_national_stressors"),
        national_concordance=dbt.ref("stg_national_concordance"),
    )
    return run_footprints(
        session,
        relations,
        settings=dbt.ref("settings"),
        selection=dbt.ref("stg_selection"),
        files=dbt.ref("landed_files"),
    )
