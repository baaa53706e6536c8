{#-
  dbt's own materializations build under a temporary name and swap it in, in a transaction. Nobody
  else reads the private database, so these build in place: one statement a model instead of six.
  They run no hooks and no grants. elemflow.build.nodes drops the old relation first.
-#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% call statement('main', language=model['language'], auto_begin=false) -%}
        {{- create_table_as(false, this, compiled_code, model['language']) -}}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% call statement('main', auto_begin=false) -%}
        {{- get_create_view_as_sql(this, sql) -}}
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}
