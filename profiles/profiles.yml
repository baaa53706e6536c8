elemflow:
  target: local
  outputs:
    local:
      type: duckdb
      # The plugin moves this into the folder `work` of output_dir.
      path: build.duckdb
      threads: 2
      config_options:
        autoinstall_known_extensions: false
        # Beyond this DuckDB spills to disk, which leaves the rest of the memory to the solvers.
        # Without the variable, the plugin raises it on machines with many cores.
        memory_limit: "{{ env_var('ELEMFLOW_MEMORY_LIMIT', '3GB') }}"
      plugins:
        - module: elemflow.build.plugin
