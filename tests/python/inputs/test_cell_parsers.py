"""Numbers, codes and the Prodcom grammar: known cases, and seeded fuzzing."""

import random
import re

import pytest

from elemflow.inputs.values import codes, kinds, units
from elemflow.inputs.values.countries import Countries
from elemflow.inputs.values.elements import element
from elemflow.inputs.values.numbers import CellError, decimal_marks, parse_number

DRAWS = 2000


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234", 1234),
        ("1'234'567", 1234567),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        (",5", 0.5),
        ("1,5E-3", 0.0015),
        ("1.234e3", 1234),
        ("−2", -2),
        ("12 %", 0.12),
        ("99,9%", 0.999),
        ("250 ppm", 0.00025),
        ("           NA", None),
    ],
)
def test_a_number_speaks_for_itself(text, number):
    assert parse_number(text, None, kinds.SHARE_UNITS) == number


@pytest.mark.parametrize(
    "text", ["1,234", "1.234", "12,34,5", "1.2.3", "inf", "1e999", "<5", "5 t"]
)
def test_what_is_ambiguous_or_no_number_is_refused(text):
    with pytest.raises(CellError):
        parse_number(text, None)


def test_fuzzed_numbers_come_back_in_every_convention():
    rng = random.Random(1)
    for _ in range(DRAWS):
        plain = f"{rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 12):,.{rng.randint(0, 6)}f}"
        mark, group = rng.choice([".,", ",.", ", ", ".'", (",", ""), (".", "")])
        text = plain.translate({ord("."): mark, ord(","): group})
        assert parse_number(text, mark) == float(plain.replace(",", "")), text
        assert decimal_marks([text]) <= {mark}, text


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *[(t, "740311") for t in ("7403.11", "7403 11", "7403,11", "740311.0", "74.03.11")],
        *[(t, "740311") for t in ("HS 740311", '="740311"', "'740311", "7403 11 00")],
        *[(t, "010121") for t in ("10121", "101.21", "0101.21")],
        ("7408.1", "740810"),
        ("74.03", "7403"),
        ("101", "0101"),
    ],
)
def test_hs_codes_as_spreadsheets_leave_them(text, code):
    assert codes.hs_code(text) == code


@pytest.mark.parametrize("text", ["7403-11", "854130-854110", "7403-740311", "85441110", "7.4E+05"])
def test_doubtful_ranges_are_refused(text):
    with pytest.raises(CellError):
        codes.hs_ranges(text)


def test_fuzzed_lists_and_ranges_come_back():
    rng = random.Random(2)

    def spell(code):
        return rng.choice([code, f"{code[:4]}.{code[4:]}", f"{code[:4]} {code[4:]}"]).strip(". ")

    for _ in range(DRAWS):
        expected, texts = [], []
        for _ in range(rng.randint(1, 4)):
            digits = rng.choice([4, 6])
            first, last = sorted(str(rng.randint(10100, 979999)).zfill(6)[:digits] for _ in "ab")
            is_range = rng.random() < 0.5
            expected.append({"first": first, "last": last if is_range else None})
            dash = rng.choice(["-", " - ", "–", " to "])
            texts.append(spell(first) + (dash + spell(last) if is_range else ""))
        text = rng.choice([", ", ";", " + ", " and "]).join(texts)
        assert codes.hs_ranges(text) == expected, text


@pytest.mark.parametrize(
    ("reference", "prefixes"),
    [
        ("2603", ["2603"]),
        ("2517 10 10", ["251710"]),
        ("7014 + 7016 10", ["7014", "701610"]),
        ("8541[.21 + .29]", ["854121", "854129"]),
        ("0201[.20(.90) + .30]", ["020120", "020130"]),
        ("2507 00 20a", ["250700"]),
        ("4808[.40(.00b) + .90]", ["480840", "480890"]),
    ],
)
def test_prodcom_references(reference, prefixes):
    assert codes.prodcom_references(reference) == prefixes


def test_fuzzed_references_come_back_and_broken_brackets_are_refused():
    rng = random.Random(3)

    def pairs():
        return [f"{n:02}" for n in rng.sample(range(100), rng.randint(1, 3))]

    for _ in range(DRAWS):
        expected, terms = [], []
        for heading in rng.sample(range(101, 9700), rng.randint(1, 3)):
            parts = []
            for pair in pairs():
                lines = " + ".join(f".{line}{rng.choice(['', 'a'])}" for line in pairs())
                parts.append(rng.choice([f".{pair}", f".{pair}({lines})"]))
                expected.append(f"{heading:04}{pair}")
            terms.append(f"{heading:04}[{' + '.join(parts)}]")
        text = " + ".join(terms)
        assert codes.prodcom_references(text) == expected, text
        at = rng.choice([match.start() for match in re.finditer(r"[][()]", text)])
        with pytest.raises(CellError):
            codes.prodcom_references(text[:at] + text[at + 1 :])


@pytest.mark.parametrize(
    ("parse", "shape"),
    [
        (codes.hs_code, r"(\d\d){1,3}"),
        (codes.hs_ranges, r"\[\{.+\}\]"),
        (codes.prodcom_code, r"\d{4}[0-9A-Z]{4}"),
        (codes.prodcom_references, r"\['\d{4}(\d\d)?'(, '\d{4}(\d\d)?')*\]"),
        (parse_number, r"None|-?[0-9.]+(e[-+]\d+)?"),
        (kinds.year, r"\d{4}"),
        (units.prodcom_unit, r"(?s).*"),
    ],
)
def test_noise_gives_a_well_formed_value_or_a_message(parse, shape):
    rng = random.Random(4)
    pieces = [*"0123456789" * 2, *".,-+ []()e%'\"\n²٣Za", "7403", "2018", ".10"]
    accepted = 0
    for _ in range(DRAWS):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 8)))
        try:
            value = parse(text)
        except CellError:
            continue
        accepted += 1
        assert re.fullmatch(shape, str(value), re.ASCII), text
    assert accepted


def test_elements():
    assert {element(text) for text in ("cu", "CU", "Copper", "copper (Cu)")} == {"Cu"}
    with pytest.raises(CellError):
        element("copper (Co)")


def test_countries_in_every_coding():
    find = Countries().find
    assert {find(text) for text in ("250", "251", "FR", "fra", "France")} == {"FRA"}
    assert [find(text) for text in ("842", "490", "058", "711")] == ["USA", "TWN", "BEL", "ZAF"]
    assert [find(text, "eurostat") for text in ("001", "006", "028")] == ["FRA", "GBR", "NOR"]
    assert [find(text) for text in ("NA", "EL", "UK", "XS")] == ["NAM", "GRC", "GBR", "SRB"]
    assert [find(text) for text in ("Niger", "Nigeria", "Cote d'Ivoire")] == ["NER", "NGA", "CIV"]
    assert [find(text) for text in ("EU27_2020", "EU27TOTALS")] == ["EU27", "AGGREGATE"]
    assert find("Northern Ireland") is None
