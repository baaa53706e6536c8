"""Balance each country and year. One row per view that this makes in schema `solver`."""

from elemflow.build.solving import solve_each_country


def model(dbt, session):
    return solve_each_country(
        session,
        dbt.ref("settings"),
        cases=dbt.ref("cases"),
        elements=dbt.ref("selected_elements"),
        products=dbt.ref("classified_products"),
        activities=dbt.ref("classified_activities"),
        affinities=dbt.ref("product_affinities"),
        contents=dbt.ref("origin_compositions"),
        parts=dbt.ref("flow_parts"),
        table=dbt.ref("aggregate_product_flows").filter("is_mass"),
        boundary=dbt.ref("aggregate_boundary_flows"),
        patterns=dbt.ref("activity_patterns"),
        limits=dbt.ref("element_limits"),
        constraints=dbt.ref("solver_constraints"),
        uncertainties=dbt.ref("uncertainties"),
        measures=dbt.ref("measures"),
        parameters=dbt.ref("method_parameters"),
    )
