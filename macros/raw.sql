{#- A relation that `landed_files` makes: the typed rows of all files of one kind. -#}
{% macro raw(name) -%}
    {%- set landing = ref('landed_files') -%}
    raw.{{ name }}
{%- endmacro %}
