"""A table written in any accepted form reads back equal, or is refused. The draws are seeded."""

import csv
import io
import random
from decimal import Decimal

import pytest
from data_folders import workbook

from elemflow.errors import InputError
from elemflow.inputs.values import units
from elemflow.inputs.values.numbers import CellError

# Powers of ten, written out here so that they do not come from the readers' own table.
MASSES = {"t": 0, "tonnes": 0, "kg": -3, "g": -6, "kt": 3, "1000 t": 3, "Mt": 6}
MASSES |= {"thousand metric tons": 3, "million tonnes": 6, "Gg": 3}
SHARES = {"%": -2, "wt%": -2, "‰": -3, "kg/t": -3, "ppm": -6, "g/t": -6, "ppb": -9}
COUNTRIES = {"DEU": ["DE", "deu", "Germany", "276"], "NAM": ["NA", "Namibia"], "NOR": ["NO", "579"]}
TABLES = 40


def spell_number(rng, number, mark, group):
    text = f"{number:,f}" if rng.random() < 0.7 else f"{number:f}"
    return text.translate({ord(","): group, ord("."): mark})


def spell_header(rng, name):
    name = rng.choice([str.upper, str.title, str])(name)
    return rng.choice(["", " "]) + name.replace("_", rng.choice(["_", " ", "-"]))


def spell_code(rng, code):
    forms = [code, f"{code[:4]}.{code[4:]}", f"{code[:4]} {code[4:]}", f"HS {code}", f"{code}00"]
    return rng.choice([*forms, code.lstrip("0"), f"{int(code):,}", f"{code[:4]},{code[4:]}"])


def save(rng, rows, mark):
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    rows = [["A title"]] * rng.randint(0, 1) + [[row[i] for i in order] for row in rows]
    if rng.random() < 0.2:
        return workbook(Data=rows)
    text = io.StringIO()
    # Beside commas, a point is the decimal mark unless the numbers say otherwise.
    delimiter = rng.choice(",;\t|" if mark == "." else ";\t|")
    csv.writer(text, delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n"])).writerows(rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def draw_table(rng, is_share):
    """The rows of contents or constraints as someone might type them, and what they mean."""
    powers, value, bound = (SHARES, "content", "high") if is_share else (MASSES, "tonnes", "sd")
    mark, group = rng.choice([(".", ""), (".", " "), (".", "'"), (",", "."), (",", " ")])
    unit, place = (
        rng.choice(list(powers)),
        rng.choice(["header", "cells", "column"][: 2 + is_share]),
    )
    header = [spell_header(rng, name) for name in ("hs_code", "element", value, bound)]
    header.append(spell_header(rng, rng.choice(["country", "country_name", "iso3"])))
    if place == "header":
        name = header[2] if is_share else "Mass"
        header[2] = rng.choice([f"{name} ({unit})", f"{name} [{unit}]", f"{name} in {unit}"])
    rows, meant = [header + ["Unit"] * (place == "column")], []
    for code in rng.sample(["010121", "260300", "740311", "810320", "854140"], rng.randint(1, 3)):
        amount = Decimal(rng.randint(1, 49_999)).scaleb(
            rng.choice([-5, -6] if is_share else [-1, 3])
        )
        country = rng.choice(list(COUNTRIES))
        numbers = [
            spell_number(rng, number.scaleb(-powers[unit]).normalize(), mark, group)
            + f" {unit}" * (place == "cells")
            for number in (amount, 2 * amount)
        ]
        labels = [spell_code(rng, code), rng.choice(["Cu", "copper"])]
        rows.append([*labels, *numbers, rng.choice(COUNTRIES[country]), unit][: len(rows[0])])
        meant.append((code, country, float(amount), float(2 * amount)))
    return save(rng, rows, mark), meant


@pytest.mark.parametrize(
    ("folder", "relation", "columns"),
    [
        ("composition", "user_compositions", ("mass_fraction", "high")),
        ("constraints", "user_constraints", ("tonnes", "sd_tonnes")),
    ],
)
def test_a_table_reads_back_equal_or_is_refused(folders, folder, relation, columns):
    rng, read = random.Random(7), 0
    for _ in range(TABLES):
        content, meant = draw_table(rng, folder == "composition")
        try:
            found = folders.rows({f"{folder}/a": content}, relation, "hs_code", "country", *columns)
        except InputError:
            continue
        read += 1
        assert sorted(found) == sorted(meant), content
    assert read > TABLES / 2


def test_every_reader_gives_a_unit_of_mass_one_size():
    for unit, power in MASSES.items():
        assert units.tonnes_per_unit(unit) == pytest.approx(10.0**power)
        assert units.stated_unit(unit) == {
            "unit": "kg",
            "factor": pytest.approx(10.0 ** (power + 3)),
        }
    for unit in ("mt", "MT", "tons", "mg"):
        for read in (units.tonnes_per_unit, units.stated_unit):
            with pytest.raises(CellError):
                read(unit)
