with

converted as (

    select
        stated.element,
        origins.hs_code,
        stated.country,
        stated.year,
        stated.is_user_row,
        stated.hs_revision,
        min(stated.span) as span,
        sum(origins.share) as covered_share,
        sum(origins.share * stated.mass_fraction) as mass_fraction,
        sum(origins.share * coalesce(stated.low, stated.mass_fraction)) as low,
        sum(origins.share * coalesce(stated.high, stated.mass_fraction)) as high,
        count(stated.low) > 0 as has_low,
        count(stated.high) > 0 as has_high,
        {{ mean_score('stated.score', 'origins.share') }} as score,
        string_agg(distinct stated.source, '; ' order by stated.source) as source,
        first(stated.source_row order by origins.share desc, stated.source_row asc) as source_row

    from {{ ref('composition_by_revision') }} as stated
    inner join {{ ref('composition_origins') }} as origins
        on stated.hs_revision = origins.hs_revision and stated.hs_code = origins.stated_code

    group by all

),

general as (

    select * from converted
    where country is null and year is null and not is_user_row

)

-- The part of a merged code that a user's rows leave out keeps its shipped content.
select
    own.* exclude (covered_share, mass_fraction, low, high, has_low, has_high),
    if(own.is_user_row, round(1 - own.covered_share, 12), 0)
    * coalesce(general.mass_fraction, 0) as inherited_fraction,
    own.mass_fraction + inherited_fraction as mass_fraction,
    if(own.has_low, own.low + inherited_fraction, null) as low,
    if(own.has_high, own.high + inherited_fraction, null) as high

from converted as own
left join general on own.element = general.element and own.hs_code = general.hs_code
