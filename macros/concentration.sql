{#
    How concentrated the rows of `relation` are, for each value of `keys`, which include the year.
    Its `partner` is NULL where it is unknown, and OTHER for a sum of small ones. Shares are among
    known partners, and there is no row where they give less than half of the `tonnes`.
#}
{% macro concentration(relation, keys) -%}
    select
        {{ keys }},
        sum(tonnes) filter (where partner is not null) as named_tonnes,
        named_tonnes / sum(tonnes) as named_share,
        sum(tonnes ** 2) filter (where partner != 'OTHER') / named_tonnes ** 2 as hhi,
        first(partner order by tonnes desc, partner asc) filter (where partner != 'OTHER') as top_partner,
        max(tonnes) filter (where partner != 'OTHER') as top_tonnes,
        top_tonnes / named_tonnes as top_share,
        -- Partners without a score take the mean of the rest, if they weigh little in the index.
        case
            when
                sum(tonnes ** 2) filter (where risk is not null)
                >= 0.9 * sum(tonnes ** 2) filter (where partner != 'OTHER')
                then hhi * weighted_avg(risk, tonnes ** 2)
        end as governance_weighted_hhi,
        if(governance_weighted_hhi is null, null, min(risks.governance_year)) as governance_year
    from {{ relation }}
    left join {{ ref('governance_risks') }} as risks using (partner, year)
    group by {{ keys }}
    having named_tonnes >= 0.5 * sum(tonnes) and named_tonnes > 0
{%- endmacro %}
