select
    * replace (
        if(
            file = min(file) over (partition by country, year, stressor, activity),
            amount,
        {{ fail("file || ', row ' || row_number || ': another file has the same stressor and '
            || 'activity. Keep one.'") }}
        ) as amount
    )

from {{ raw('national_stressors') }}
