select
    element,
    element_names.element_name
from {{ ref('selected_elements') }}
left join {{ ref('element_names') }} as element_names using (element)
