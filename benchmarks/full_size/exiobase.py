"""The supply-use table in the dense layout of the EXIOBASE hybrid tables, with extensions."""

from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter

from full_size.world import BASE_YEAR, PRODUCTS, Floats, World, Year, read_seed

INDUSTRIES = list(PRODUCTS["maker"].unique())
CATEGORIES = ["F_HOUS", "F_NPSH", "F_GOVE", "I_GFCF", "I_CHIN", "I_CHVA"]
USERS = pd.Index(INDUSTRIES + CATEGORIES)
UNITS = {"raw": "tonnes", "goods": "tonnes", "waste": "tonnes (service)", "energy": "TJ"}
USD_PER_EUR = 1.392
WORLD_SERVICE_AMOUNT = 1e6
# Smaller suppliers of a region are left out, which fills about a fifth of the use table.
LEAST_ORIGIN_SHARE = 1e-3
SHEET_ROWS = {"resource": 39, "Emiss": 66, "waste_use": 19, "waste_sup": 19, "stock_addition": 19}
ORES = {
    "A_COPO": "Copper ores",
    "A_ALUO": "Bauxite and aluminium ores",
    "A_ONFO": "Other non-ferrous metal ores",
}


def write(folder: Path, world: World, flows: Year, rng: np.random.Generator) -> None:
    region, regions = pd.factorize(world.countries["region"], sort=True)
    sales = _sales(world, flows, region, rng)
    makers, users = _maker_shares(len(regions), rng), _user_shares(len(regions), rng)
    count, origins = len(INDUSTRIES), np.eye(len(regions))
    supply = sales.sum(axis=2).T[:, :, None] * makers

    def blocks(weights: Floats, shares: Floats) -> Iterable[Floats]:
        """Each origin's rows, from weights[product, origin, region] and shares[region, …]."""
        for origin in range(len(regions)):
            yield np.einsum("pr,rpa->pra", weights[:, origin], shares).reshape(len(PRODUCTS), -1)

    own = np.broadcast_to(origins, sales.shape)
    for name, columns, rows in [
        (f"MR_HSUP_{BASE_YEAR}_made_up", INDUSTRIES, blocks(own, supply)),
        (f"MR_HUSE_{BASE_YEAR}_made_up", INDUSTRIES, blocks(sales, users[..., :count])),
        (f"MR_HSUTs_{BASE_YEAR}_made_up_FD", CATEGORIES, blocks(sales, users[..., count:])),
    ]:
        _write_matrix(folder / f"{name}.csv", regions, columns, rows)
    is_mass = (PRODUCTS["kind"].map(UNITS) == "tonnes").to_numpy()
    taken = np.einsum("p,pr,rpa->ra", is_mass, sales.sum(axis=1), users)
    made = np.pad(supply[:, is_mass].sum(axis=1), ((0, 0), (0, len(CATEGORIES))))
    path = folder / f"MR_HSUTs_{BASE_YEAR}_made_up_extensions.xlsx"
    _write_extensions(path, regions, _extensions(taken, made, rng))


def _sales(world: World, flows: Year, region: np.ndarray, rng: np.random.Generator) -> Floats:
    """Amounts by product, origin and region of use, with ores as metal and vehicles in money."""
    goods, trade, count = world.goods, flows.trade, region.max() + 1
    grades = read_seed("ore_grades").set_index("hs_prefix")["metal_fraction"].astype(float)
    grade = goods["hs_code"].map(grades).fillna(goods["hs_code"].str[:4].map(grades)).fillna(1)
    meur_per_tonne = goods["usd_per_kg"] / USD_PER_EUR / 1000
    per_tonne = grade.mask(goods["kind"] == "vehicles", meur_per_tonne).to_numpy()
    product = PRODUCTS.index.get_indexer(goods["product_code"])
    sales, made = np.zeros((len(PRODUCTS), count, count)), np.zeros((len(PRODUCTS), count))
    where = (product[trade["good"]], region[trade["exporter"]], region[trade["importer"]])
    np.add.at(sales, where, trade["tonnes"] * per_tonne[trade["good"]])
    np.add.at(made, (product[:, None], region), flows.made_tonnes * per_tonne[:, None])

    size = np.bincount(region, world.countries["size"])
    has_no_goods = ~made.any(axis=1)
    amount = (1e6 * PRODUCTS["world_mt"]).fillna(WORLD_SERVICE_AMOUNT).to_numpy()
    made[has_no_goods] = np.outer(amount[has_no_goods], size)
    sales[has_no_goods] = 0.05 * made[has_no_goods, :, None] * size
    sales *= 1 - np.eye(count)
    sales += np.maximum(made - sales.sum(axis=2), 0)[:, :, None] * np.eye(count)
    sales *= rng.lognormal(0, 0.3, (len(PRODUCTS), count, 1))
    return sales * (sales >= LEAST_ORIGIN_SHARE * sales.sum(axis=1, keepdims=True))


def _maker_shares(count: int, rng: np.random.Generator) -> Floats:
    """By region, product and industry. A few goods are by-products of the next industry."""
    main = np.equal.outer(PRODUCTS["maker"].to_numpy(), INDUSTRIES)
    side_line = rng.uniform(0, 0.05, (count, len(PRODUCTS), 1))
    side_line *= (PRODUCTS["kind"] == "goods").to_numpy()[:, None]
    return np.asarray(main * (1 - side_line) + np.roll(main, 1, axis=1) * side_line)


def _user_shares(count: int, rng: np.random.Generator) -> Floats:
    """By region, product and user. Most users take a little of everything but raw materials."""
    main = PRODUCTS["main_users"].str.get_dummies(" ").reindex(columns=USERS, fill_value=0)
    is_raw = (PRODUCTS["kind"] == "raw").to_numpy()[:, None]
    shape = (count, len(PRODUCTS), len(USERS))
    is_user = rng.random(shape) < np.where(is_raw, 0.2, 0.8)
    spread = np.where(is_raw, 3e-5, 1e-3) * rng.lognormal(0, 1.5, shape) * is_user
    weight = main.to_numpy() * rng.lognormal(0, 0.5, shape) + spread
    return np.asarray(weight / weight.sum(axis=2, keepdims=True))


def _extensions(taken: Floats, made: Floats, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Stressors by region and user. As in the real tables, they close balances only roughly."""
    added = np.maximum(1.1 * made - taken, 0)
    lost = taken + added - made
    totals = {
        "resource": 0.95 * added,
        "waste_use": 0.05 * added,
        "Emiss": 0.4 * lost,
        "waste_sup": 0.3 * lost,
        "stock_addition": 0.3 * lost,
    }
    sheets = {}
    for sheet, total in totals.items():
        names = pd.Index([f"Made-up {sheet} {number}" for number in range(SHEET_ROWS[sheet])])
        shares = rng.dirichlet(np.full(len(names), 0.5), len(USERS))
        shares *= rng.random(shares.shape) < 0.5
        shares[:, -1] += 1 - shares.sum(axis=1)
        if sheet == "resource":
            names = pd.Index([*ORES.values(), *names[len(ORES) :]])
            shares[:, : len(ORES)] = 0
            shares[USERS.get_indexer(list(ORES))] = np.eye(len(ORES), len(names))
        amounts = (total * rng.lognormal(0, 0.1, total.shape))[:, :, None] * shares
        sheets[sheet] = pd.DataFrame(amounts.reshape(-1, len(names)).T, names)
    return sheets


def _header(regions: pd.Index, codes: list[str], label_count: int) -> list[list[str]]:
    rows = [
        [region for region in regions for _ in codes],
        [f"Activity {code[2:]}" for code in codes] * len(regions),
        [f"{'i' if code in INDUSTRIES else 'y'}{USERS.get_loc(code):02}" for code in codes]
        * len(regions),
        codes * len(regions),
    ]
    return [[""] * label_count + row for row in rows]


def _write_matrix(path: Path, regions: pd.Index, codes: list[str], rows: Iterable[Floats]) -> None:
    units = PRODUCTS["kind"].map(UNITS).fillna("Meuro")
    labels = [
        f"Product {code[2:]},p{number:02},{code},{unit}"
        for number, (code, unit) in enumerate(units.items())
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(",".join(row) + "\n" for row in _header(regions, codes, 5))
        for region, block in zip(regions, rows, strict=True):
            filled = block != 0
            numbers = pa.array(np.append(0, block[filled]).astype(np.float32)).cast(pa.string())
            cells = numbers.take(np.cumsum(filled) * filled.ravel())
            lines = pc.binary_join(
                pa.ListArray.from_arrays(np.arange(0, block.size + 1, block.shape[1]), cells), ","
            )
            for label, line in zip(labels, lines.to_pylist(), strict=True):
                file.write(f"{region},{label},{line}\n")


def _write_extensions(path: Path, regions: pd.Index, sheets: dict[str, pd.DataFrame]) -> None:
    is_industry = np.tile(USERS.isin(INDUSTRIES), len(regions))
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2021, 7, 1, tzinfo=UTC)})
        workbook.add_worksheet("intro").write(0, 0, "Made-up data, not statistics.")
        for name, amounts in sheets.items():
            labels = ["tonnes", "air"] if name == "Emiss" else ["tonnes"]
            for suffix, codes, columns in [
                ("act", INDUSTRIES, is_industry),
                ("FD", CATEGORIES, ~is_industry),
            ]:
                values = amounts.loc[:, columns].round(4).to_numpy().tolist()
                rows = [
                    [name, *labels, *row] for name, row in zip(amounts.index, values, strict=True)
                ]
                sheet = workbook.add_worksheet(f"{name}_{suffix}")
                for number, cells in enumerate(_header(regions, codes, len(labels) + 1) + rows):
                    sheet.write_row(number, 0, cells)
