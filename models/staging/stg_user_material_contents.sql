select * from {{ source('raw', 'user_material_contents') }}
