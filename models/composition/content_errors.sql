with

contents as (

    select distinct
        element,
        source_row,
        element || ' contents: ' || coalesce(source, 'no source') as common_error
    from {{ ref('hs_compositions') }}

),

common as (

    select value as variance_share
    from {{ ref('method_parameters') }}
    where name = 'shared_error_share'

)

select
    element,
    source_row,
    unnest([element || ' ' || source_row, common_error]) as error_name,
    unnest([sqrt(1 - common.variance_share), sqrt(common.variance_share)]) as loading
from contents
cross join common
