with

products as (

    select
        products.*,
        codes.hs2017_code
    from {{ ref('classified_products') }} as products
    inner join {{ ref('hs_codes') }} as codes using (hs_code)

),

factors as (

    unpivot {{ ref('use_affinities') }}
    on columns(* exclude (kind, applies_to, note))
    into name activity_role value factor

),

-- Cars (51), fuels and codes with links to both classes say nothing about the buyer.
bec_classes as (

    select
        links.hs_code,
        case
            when bool_and(bec.bec_code in ('112', '122', '522', '61', '62', '63')) then 'household'
            when bool_and(bec.bec_code in ('111', '121', '21', '22', '41', '42', '521', '53'))
                then 'industrial'
        end as bec_class
    from {{ ref('stg_bec') }} as bec
    inner join {{ ref('hs_links') }} as links
        on bec.hs_revision = links.hs_revision and bec.hs_code = links.from_code
    group by links.hs_code

),

traits as (

    select
        products.product_code,
        unnest(['stage', 'end_use', 'bec', 'hs', 'hs', 'hs']) as kind,
        unnest([
            products.stage, products.end_use, bec_classes.bec_class,
            left(products.hs2017_code, 2), left(products.hs2017_code, 4), products.hs2017_code
        ]) as applies_to
    from products
    left join bec_classes using (hs_code)

)

select
    traits.product_code,
    factors.activity_role,
    product(factors.factor order by traits.kind, traits.applies_to) as affinity
from traits
inner join factors using (kind, applies_to)
group by all
