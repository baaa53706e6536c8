select * from {{ raw('user_material_contents') }}
