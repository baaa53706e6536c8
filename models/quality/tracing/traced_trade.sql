with

areas as (

    select * from {{ ref('trade_areas') }}
    where not is_group

),

stated_rows as not materialized (

    select
        source,
        year,
        exporter,
        importer,
        hs_code,
        file,
        row_number,
        value_usd,
        is_weight_from_heading
    from {{ ref('stg_trade_rows') }}
    where left_out is null

    union all

    select
        'baci' as source,
        year,
        baci.exporter,
        baci.importer,
        baci.hs_code,
        file,
        baci.row_number,
        baci.value_kusd as value_usd,
        false as is_weight_from_heading
    from {{ source('raw', 'baci') }} as baci
    inner join {{ ref('stg_trade_files') }} as files using (file, year)
    where files.is_plain

),

{% set sides = [('import', 'importer'), ('export', 'exporter')] %}
by_file as (

    {% for flow_type, side in sides %}
    select
        stated_rows.{{ side }} as country,
        stated_rows.year,
        '{{ flow_type }}' as flow_type,
        stated_rows.source,
        stated_rows.hs_code as stated_code,
        bool_or(stated_rows.is_weight_from_heading) as is_weight_from_heading,
        {{ input_rows('value_usd') }} as input_rows
    from stated_rows
    semi join areas on stated_rows.{{ side }} = areas.area and stated_rows.year = areas.year
    group by
        stated_rows.{{ side }}, stated_rows.year, stated_rows.source, stated_code, stated_rows.file
    {{ 'union all' if not loop.last }}
    {% endfor %}

),

places as (

    select
        * exclude (is_weight_from_heading, input_rows),
        bool_or(is_weight_from_heading) as is_weight_from_heading,
        string_agg(input_rows, '; ' order by input_rows) as input_rows
    from by_file
    group by all

),

parts as (

    {% for flow_type, side in sides %}
    select
        areas.area as country,
        parts.year,
        '{{ flow_type }}' as flow_type,
        parts.hs_code,
        parts.source,
        parts.from_code as stated_code,
        parts.basis,
        sum(parts.reported_tonnes) as stated_quantity,
        sum(parts.value_usd) as stated_value,
        sum(parts.tonnes * parts.counted_share) as tonnes,
        bool_or(parts.counted_share < 1) as is_reported_twice
    from {{ ref('trade_parts') }} as parts
    inner join areas
        on parts.{{ side }} = areas.area and parts.year = areas.year and areas.has_{{ flow_type }}s
    where parts.hs_code is not null
    group by all
    {{ 'union all' if not loop.last }}
    {% endfor %}

)

select
    parts.* exclude (is_reported_twice, stated_quantity),
    if(
        parts.basis = 'from_quantity' and places.is_weight_from_heading, null, parts.stated_quantity
    ) as stated_quantity,
    't' as stated_unit,
    'USD' as currency,
    nullif(concat_ws(
        '; ',
        if(parts.stated_code != parts.hs_code, 'its part of a code of another HS revision', null),
        case
            when parts.basis = 'from_quantity' and places.is_weight_from_heading
                then 'no weight, so its part of what other codes leave of the weight of the heading'
            when parts.basis = 'from_quantity' and parts.stated_quantity is not null
                then 'the weight is stated as a quantity in kg'
            when parts.basis = 'from_quantity' then 'no weight, so quantity x weight per unit'
            when parts.basis = 'from_value' then 'no weight, so value / usual price per tonne'
            when parts.basis = 'corrected' then 'implausible weight, so value / usual price'
            when parts.basis is null then 'neither a weight nor a way to estimate one'
        end,
        if(parts.is_reported_twice, 'flows that are reported twice count once', null)
    ), '') as conversion,
    places.input_rows
from parts
left join places using (country, year, flow_type, source, stated_code)
