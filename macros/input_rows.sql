{#- An aggregate over rows of one file: "a.csv, row 7", or the rows with the three largest amounts. -#}
{% macro input_rows(amount) -%}
    min(file) || if(count(*) = 1, ', row ', ', rows ')
    || array_to_string(arg_max(row_number, (coalesce({{ amount }}, 0), -row_number), 3), ', ')
    || if(count(*) > 3, ' and ' || (count(*) - 3) || ' smaller', '')
{%- endmacro %}
