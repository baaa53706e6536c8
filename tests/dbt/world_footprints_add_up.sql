{{ config(description="World consumption differs from production, or imports from exports.") }}

select
    year,
    stressor,
    sum(amount) filter (account = 'production') as production,
    sum(amount) filter (account = 'consumption') as consumption,
    sum(amount) filter (account = 'imports') as imports,
    sum(amount) filter (account = 'exports') as exports

from {{ ref('footprint_totals') }}

group by all

having not coalesce(
        abs(production - consumption) + abs(imports - exports) <= 1e-9 * sum(abs(amount))
        and isfinite(sum(amount))
        and count(amount) = 4 * count(distinct region),
        false
    )
