{#
    The rows of `statements`, each with `left_out` and the `newer_file` that it gives way to.

    `statements` has file, row_number, year, `release` (NULL unless the rows state it), and:
      scope       what a publisher releases as a whole, such as one reporter's imports in a year;
      item        the row's key within its scope;
      part        tells apart the rows of one file that add up to an item;
      amount, second_amount, and whether they `must_agree` because they are used.

    A file is newer if it states a later release, or is a later download of the same name.
    It replaces an older file in all scopes that they share (superseded_release) if it is the same
    extract again, and otherwise only in the items that they share (revised_amount, repeated_row).
    Different amounts that no release settles stop the build, with `key_words` naming the key.
    `amount` may differ by `rounding`.
#}
{% macro with_releases_settled(statements, key_words, rounding=0) -%}
    with

    files as (

        select
            file,
            coalesce(max(release), {{ release_in_name('file') }}, '') as release,
            {{ download_number('file') }} as download,
            regexp_replace(file, ' ?\([0-9]{1,2}\)([./]|$)|, sheet .*', '\1', 'g') as first_name
        from {{ statements }}
        group by file

    ),

    within_files as (

        select
            *,
            first(row_number) over same as first_row,
            row_number() over same > 1 as is_repeat,
            must_agree and (
                {{ amounts_differ('amount', 'first(amount) over same', rounding) }}
                or {{ amounts_differ('second_amount', 'first(second_amount) over same') }}
            ) as contradicts
        from {{ statements }}
        window same as (
            partition by file, scope, item, part
            order by amount is null, second_amount is null, row_number
        )

    ),

    items as (

        select
            file,
            year,
            scope,
            item,
            min(row_number) as row_number,
            bool_and(must_agree) as must_agree,
            sum(amount) as amount,
            sum(second_amount) as second_amount
        from within_files
        where
            not is_repeat
            and scope in (select scope from {{ statements }} group by scope having min(file) < max(file))
        group by all

    ),

    {{ compared_files(rounding) }},

    superseded as (

        select
            file,
            scope,
            max(other_file) as newer_file
        from replacements
        group by all

    ),

    outranked as (

        select
            shared_items.file,
            shared_items.scope,
            shared_items.item,
            max(shared_items.other_file) as newer_file,
            bool_or(shared_items.differs) as differs,
            min(
                shared_items.other_file || ', row ' || shared_items.other_row
            ) filter (where shared_items.differs and not shared_items.is_in_order) as rival
        from shared_items
        anti join superseded
            on shared_items.other_file = superseded.file and shared_items.scope = superseded.scope
        where shared_items.gives_way
        group by all

    )

    select
        within_files.* exclude (
            release, scope, item, part, amount, second_amount, must_agree, first_row, is_repeat,
            contradicts
        ),
        coalesce(superseded.newer_file, outranked.newer_file) as newer_file,
        case
            when superseded.file is not null then 'superseded_release'
            when within_files.contradicts then {{ fail(
                "within_files.file || ', row ' || within_files.row_number || ': it has the same "
                ~ key_words ~ " as row ' || within_files.first_row || ', but another amount. If a "
                ~ "column that tells them apart was removed, download the file again with all "
                ~ "columns. Otherwise keep one row.'"
            ) }}
            when outranked.rival is not null then {{ fail(
                "within_files.file || ', row ' || within_files.row_number || ': it has the same "
                ~ key_words ~ " as ' || outranked.rival || ', but another amount, and neither file "
                ~ "says that it is the newer. Remove the older, or add the year and month of its "
                ~ "release to each name, as in trade_V202501.csv.'"
            ) }}
            when outranked.differs then 'revised_amount'
            when within_files.is_repeat or outranked.file is not null then 'repeated_row'
        end as left_out
    from within_files
    left join superseded using (file, scope)
    left join outranked using (file, scope, item)
{%- endmacro %}
