select *
from (
    values
    ('ore', 1, 'Ores and concentrates'),
    ('intermediate', 2, 'Intermediates and compounds'),
    ('refined', 3, 'Unwrought metal'),
    ('semi_finished', 4, 'Semi-finished goods'),
    ('component', 5, 'Components'),
    ('finished', 6, 'Finished goods'),
    ('scrap', 7, 'Waste and scrap')
) as stages (stage, position, label)
