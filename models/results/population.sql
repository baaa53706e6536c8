with

points as (

    select
        country,
        year,
        sum(people) as people,
        sum(people * gdp_per_person) filter (has_income) / sum(people) filter (has_income)
            as gdp_per_person
    from {{ ref('area_people') }} as given
    group by all

)

-- Straight lines between the years of the table, and its last figures after them.
select
    areas.country,
    areas.year,
    {% for column in ['people', 'gdp_per_person'] %}
    coalesce(
        earlier.{{ column }} + (later.{{ column }} - earlier.{{ column }})
        * (areas.year - earlier.year) / (later.year - earlier.year),
        earlier.{{ column }}
    ) as {{ column }},
    {% endfor %}
    later.year is null and areas.year > earlier.year as is_carried_forward
from {{ ref('cycle_areas') }} as areas
asof join points as earlier on areas.country = earlier.country and areas.year >= earlier.year
asof left join points as later on areas.country = later.country and areas.year < later.year
where areas.is_published
