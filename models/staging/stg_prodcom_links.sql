with

links as (

    select
        year as list_year,
        prodcom_code,
        unnest(hs_prefixes) as hs_prefix

    from {{ raw('prodcom_list') }}

    where prodcom_code is not null

)

select distinct
    links.list_year,
    links.prodcom_code,
    -- A list refers to the revision in force in its year.
    case
        when links.list_year is null then settings.working_revision
        when links.list_year < 1996 then 1992
        when links.list_year < 2002 then 1996
        else least(2022, links.list_year - (links.list_year - 2002) % 5)
    end as hs_revision,
    links.hs_prefix

from links

cross join {{ ref('settings') }} as settings
