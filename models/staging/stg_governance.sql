-- A score of your own precedes the mean of the World Bank's dimensions.
select
    iso3 as country,
    year,
    coalesce(min(estimate) filter (where dimension is null), avg(estimate)) as estimate

from {{ raw('governance') }}

where iso3 is not null and estimate is not null

group by all
