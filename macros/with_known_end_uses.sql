{#- The rows of a user's table. A misspelt end use would match nothing, so it stops the build. -#}
{% macro with_known_end_uses(relation, also=[]) -%}
    with known as (

        select list(end_use order by end_use) || {{ also }}::varchar[] as end_uses
        from (
            select end_use from {{ ref('end_use_lifetimes') }}
            union
            select end_use from {{ source('raw', 'user_overrides') }}
        )
        where end_use is not null

    )

    select given.* replace (
        case
            when coalesce(given.end_use in known.end_uses, true) then given.end_use
            else {{ fail("given.file || ', row ' || given.row_number || ': the end use '
                || given.end_use || ' is not known. Use one of: '
                || array_to_string(known.end_uses, ', ') || '.'") }}
        end as end_use
    )
    from {{ relation }} as given
    cross join known
{%- endmacro %}
