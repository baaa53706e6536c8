elemflow:
  target: local
  outputs:
    local:
      type: duckdb
      # The plugin moves this to OUTPUT_DIR/work/, and sets memory_limit.
      path: build.duckdb
      threads: 2
      config_options:
        autoinstall_known_extensions: false
      plugins:
        - module: elemflow.build.plugin
