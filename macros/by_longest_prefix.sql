{#- For each working HS code, the row of a seed whose `hs_prefixes` hold its longest prefix. -#}
{% macro by_longest_prefix(seed) -%}
    select codes.hs_code, listed.* exclude (hs_prefixes)
    from {{ ref('hs_codes') }} as codes
    cross join (values (2), (4), (6)) as lengths (digits)
    inner join (
        select *, unnest(string_split(hs_prefixes, ' ')) as hs_prefix from {{ ref(seed) }}
    ) as listed
        -- HS 2017 has no code for the electronic waste of 8549.
        on left(if(codes.hs_code like '8549%', codes.hs_code, codes.hs2017_code), lengths.digits)
            = listed.hs_prefix
    qualify row_number() over (partition by codes.hs_code order by lengths.digits desc) = 1
{%- endmacro %}
