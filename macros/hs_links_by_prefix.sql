{# The working HS codes under every chapter, heading and subheading of each revision. #}
{% macro hs_links_by_prefix() -%}
    select distinct hs_links.hs_revision, left(hs_links.from_code, lengths.digits) as hs_prefix, hs_links.hs_code
    from {{ ref('hs_links') }} as hs_links
    cross join range(2, 7) as lengths (digits)
{%- endmacro %}
