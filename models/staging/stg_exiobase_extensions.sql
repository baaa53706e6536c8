select * exclude (file) from {{ raw('exiobase_extensions') }}
