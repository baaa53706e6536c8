{#
    The steps of with_releases_settled that compare two files. From its `files` and `items` they give
    `shared_items`, the items in both, and `replacements`, the scopes that the newer takes over.
#}
{% macro compared_files(rounding) -%}
    sizes as (

        select
            files.*,
            items.year,
            items.scope,
            count(*) as item_count
        from items
        inner join files using (file)
        group by all

    ),

    shared_scopes as (

        select
            own.file,
            other.file as other_file,
            own.year,
            own.scope,
            own.item_count,
            other.item_count as other_item_count,
            own.release != other.release as releases_differ,
            own.first_name = other.first_name as has_same_name,
            own.release < other.release
            or (not releases_differ and has_same_name and own.download < other.download) as is_older,
            releases_differ or (has_same_name and own.download != other.download) as is_in_order
        from sizes as own
        inner join sizes as other on own.scope = other.scope and own.file != other.file

    ),

    shared_items as (

        select
            shared_scopes.*,
            own.item,
            own.row_number,
            other.row_number as other_row,
            own.must_agree and (
                {{ amounts_differ('own.amount', 'other.amount', rounding) }}
                or {{ amounts_differ('own.second_amount', 'other.second_amount') }}
            ) as differs,
            -- Of rows that agree, the fuller counts.
            if(
                shared_scopes.is_in_order,
                shared_scopes.is_older,
                (own.amount is null, own.second_amount is null, own.file)
                > (other.amount is null, other.second_amount is null, other.file)
            ) as gives_way
        from items as own
        inner join items as other
            on own.scope = other.scope and own.item = other.item and own.file != other.file
        inner join shared_scopes
            on
                own.scope = shared_scopes.scope
                and own.file = shared_scopes.file
                and other.file = shared_scopes.other_file

    ),

    overlaps_by_year as (

        select
            file,
            other_file,
            year,
            count(*) as shared_count,
            bool_or(differs) as is_revised
        from shared_items
        group by all

    ),

    -- The same extract again is at least half as large, and either revises what the two share,
    -- or holds half of the older items.
    replacements as (

        select
            file,
            other_file,
            unnest(list(shared_scopes.scope)) as scope
        from shared_scopes
        left join overlaps_by_year using (file, other_file, year)
        where is_older
        group by file, other_file, year, releases_differ, has_same_name, shared_count, is_revised
        having
            (releases_differ and has_same_name)
            or (
                2 * sum(other_item_count) >= sum(item_count)
                and shared_count > 0
                and (releases_differ or is_revised or 2 * shared_count >= sum(item_count))
            )

    )
{%- endmacro %}
