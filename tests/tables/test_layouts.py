"""One purchase, as buyers lay it out. Each form gives the same data, and says what it assumed."""

import contextlib
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from satisfice import InputError
from tests.tables.purchase import (
    PRICES,
    PRODUCTS,
    SHEETS,
    SUPPLIERS,
    assert_holds,
    beside,
    headed,
    mapped,
    read,
    save,
)

_ = None
TIERS = [
    ["Acme", "Bolt", 14, 0.45, _, 0.42],
    ["Acme", "Pump", 21, 1250, _, _],
    ["Birk", "Bolt", 7, 0.48, 0.44, _],
    ["Birk", "Pump", 28, 980, _, _],
]
PAIRS = [
    ["Acme", "Bolt", 14, 0, 0.45, 5000, 0.42],
    ["Acme", "Pump", 21, 0, 1250, _, _],
    ["Birk", "Bolt", 7, 0, 0.48, 2500, 0.44],
    ["Birk", "Pump", 28, 0, 980, _, _],
]
OFFER = ["Supplier", "Part", "Lead time"]


def times(factor):
    return lambda value: round(value * factor, 9)


def prices(*header):
    return {"prices": headed(PRICES, *header)}


def tiers(*header):
    return {"prices": [[*OFFER, *header], *TIERS]}


# Each form: the sheets that differ, and words that the notes must hold.
FORMS = {
    "usual names": (prices("Vendor", "Part No.", "MOQ", "Unit Price", "LT"), "'MOQ' is read as"),
    "German names": (
        prices("Lieferant", "Artikel-Nr.", "ab Menge", "Preis in €", "Lieferzeit (Tage)"),
        "'Preis in €' is read as price",
    ),
    "database names": (
        prices("SUPPLIER_NAME", "item_code", "qty_min", "price_eur", "leadTimeDays"),
        "'price_eur' is read as price",
    ),
    "broken lines": (
        prices("Supplier\nname", "Part #", "Minimum\nquantity", "Price*", "Lead\ntime [d]"),
        "is read as min_quantity",
    ),
    "per 100": ({"prices": mapped(PRICES, "price", times(100), "Price €/100 pcs")}, "45 as 0.45"),
    "per 1,000": (
        {"prices": mapped(PRICES, "price", times(1000), "Price per 1,000")},
        "450 as 0.45",
    ),
    "lot in brackets": (
        {"prices": mapped(PRICES, "price", times(100), "Price (100 pcs)")},
        "45 as 0.45",
    ),
    "cents": ({"prices": mapped(PRICES, "price", times(100), "Price (cents)")}, "45 as 0.45"),
    "price unit column": (
        {
            "prices": beside(
                mapped(PRICES, "price", lambda p: round(p * 100, 9) if p < 1 else p),
                *("Price unit", 100, 100, 1, 100, "per 100", "each"),
            )
        },
        "45 as 0.45",
    ),
    "one currency column": ({"prices": beside(PRICES, "Currency", *["EUR", "€"] * 3)}, ""),
    "thousands": (
        {"products": mapped(PRODUCTS, "demand", times(0.001), "Demand ('000)")},
        "12 as 12000",
    ),
    "k in cells": ({"products": mapped(PRODUCTS, "demand", lambda n: f"{n / 1000}k")}, "as 12000"),
    "percent header": (
        {"suppliers": mapped(SUPPLIERS, "defect_rate", times(100), "Defects %")},
        "0.5 as 0.005",
    ),
    "ppm": (
        {"suppliers": mapped(SUPPLIERS, "defect_rate", times(1e6), "Reject rate (ppm)")},
        "5000 as 0.005",
    ),
    "percent twice": (
        {"suppliers": mapped(SUPPLIERS, "defect_rate", lambda r: f"{r:.1%}", "% defective")},
        "'% defective' is read as",
    ),
    "weeks beside days": (
        {
            "prices": mapped(PRICES, "lead_time", times(1 / 7), "Lead time (weeks)"),
            "products": mapped(PRODUCTS, "lead_time", lambda n: f"{n} days"),
        },
        "weeks are converted to days",
    ),
    "weeks among days": (
        {
            "prices": mapped(PRICES, "lead_time", lambda n: "3 wks" if n == 21 else f"{n}d"),
            "products": headed(PRODUCTS, "product", "demand", "Lead time (days)"),
        },
        "weeks are converted to days",
    ),
    "tonnes beside kilograms": (
        {
            "products": mapped(PRODUCTS, "demand", times(0.001), "Demand (t)"),
            "suppliers": mapped(SUPPLIERS, "capacity", lambda n: f"{n} kg"),
            "prices": mapped(
                mapped(PRICES, "price", times(1000), "Price (EUR/t)"),
                *("min_quantity", int, "Min qty (kg)"),
            ),
        },
        "t are converted to kg",
    ),
    "pieces": (
        {"suppliers": mapped(SUPPLIERS, "capacity", lambda n: f"{n:,} pcs" if n > 9999 else n)},
        None,
    ),
    "money in cells": ({"prices": mapped(PRICES, "price", lambda p: f"€{p:,.2f} each")}, ""),
    "open tiers": (
        {"prices": mapped(PRICES, "min_quantity", lambda n: f"{n:,}+" if n else "-")},
        "'5,000+' is read as 5000",
    ),
    "ranges": (
        {"prices": mapped(PRICES, "min_quantity", lambda n: f"≥ {n}" if n else "0 – 2499")},
        "'0 – 2499' is read as 0",
    ),
    "starred": ({"prices": mapped(PRICES, "price", lambda p: f"{p}*")}, "'0.45*' is read as 0.45"),
    "total": ({"products": [*PRODUCTS, ["TOTAL:", 13250]]}, "row 4 ('TOTAL:') is left out"),
    "total on top": ({"products": [PRODUCTS[0], ["Total", 13250], *PRODUCTS[1:]]}, "row 2"),
    "total of demand": ({"products": [*PRODUCTS, [], ["Total demand", 13250]]}, "row 5"),
    "total with no label": ({"suppliers": [*SUPPLIERS, [_, _, 23900]]}, "row 6"),
    "total in another column": ({"suppliers": [*SUPPLIERS, [_, "Summe", 23900]]}, "row 6"),
    "total under numbering": (
        {
            "products": [
                [n, *row]
                for n, row in zip(["No.", 1, 2, "Total"], [*PRODUCTS, [_, 13250]], strict=True)
            ]
        },
        "row 4",
    ),
    "total with no label, under tiers": ({"prices": [*PRICES, [_, _, 7500, 2231.79, 91]]}, "row 8"),
    "total of all": ({"suppliers": [*SUPPLIERS, ["All suppliers", _, 23900]]}, "row 6"),
    "total not calculated": ({"products": [*PRODUCTS, ["Total", "=SUM(B2:B3)"]]}, "as totals"),
    "workings under the figures": ({"prices": [*PRICES, [], [_, _, "Cheapest", 0.42]]}, "row 9"),
    "lead time not repeated": (
        {"prices": [*PRICES[:2], [_, _, 5000, 0.42], *PRICES[3:]]},
        "the blank lead_time in row 3",
    ),
    "currency last": (prices(*PRICES[0][:3], "Price per piece in €", "LT"), "is read as price"),
    "subtotals": (
        {
            "suppliers": [
                *SUPPLIERS[:3],
                ["Acme Total", _, 9900],
                *SUPPLIERS[3:],
                ["Birk", "Subtotal", 14000],
                ["Grand Total", _, 23900],
                ["Average", _, 5975, 0.016],
            ]
        },
        "row 4 ('Acme Total'), row 7",
    ),
    "footnotes": (
        {
            "products": [
                *PRODUCTS,
                ["* Forecast of May"],
                [],
                ["Notes"],
                ["Volumes are to be confirmed by planning."],
            ]
        },
        "left out as text",
    ),
    "workings below": (
        {"prices": [*PRICES, [], ["Page", 1], ["Checked by", "JS", _, "3 Dec"]]},
        "row 9 ('Page') and row 10",
    ),
    "summary below": (
        {"suppliers": [*SUPPLIERS, [], ["Spend by supplier"], ["Acme", 1234], ["Birk", 5678]]},
        "row 8 ('Acme') and row 9",
    ),
    "workings beside": (
        {"products": [[*PRODUCTS[0], _, "Total", 13250], *PRODUCTS[1:], [_, _, _, _, "VAT", 0.19]]},
        "",
    ),
    "sections": (
        {"products": [PRODUCTS[0], ["Fasteners"], PRODUCTS[1], ["Machines"], PRODUCTS[2]]},
        "row 2 ('Fasteners') and row 4",
    ),
    "names on rows of their own": (
        {
            "suppliers": [
                SUPPLIERS[0],
                ["Acme"],
                *([_, *row[1:]] for row in SUPPLIERS[1:3]),
                [],
                ["Birk"],
                *([_, *row[1:]] for row in SUPPLIERS[3:]),
            ]
        },
        "is the one above",
    ),
    "two names not repeated": (
        {
            "prices": [
                *PRICES[:2],
                [_, _, *PRICES[2][2:]],
                [_, *PRICES[3][1:]],
                [],
                PRICES[4],
                ['"', '"', *PRICES[5][2:]],
                [_, *PRICES[6][1:]],
            ]
        },
        "the blank product in rows 3 and 7",
    ),
    "titles": (
        {
            "prices": [
                ["RFQ 2025"],
                ["Supplier:", "all", "Date:", "3 Dec"],
                [],
                *prices("Vendor", "Part", "Qty", "Cost", "LT")["prices"],
            ]
        },
        "'Qty' is read as min_quantity",
    ),
    "row of units": (
        {
            "suppliers": [
                SUPPLIERS[0],
                [_, "-", "pcs", "%"],
                *mapped(SUPPLIERS, "defect_rate", times(100))[1:],
            ]
        },
        "0.5 as 0.005",
    ),
    "row of no units": ({"products": [PRODUCTS[0], [_, "-", "-"], *PRODUCTS[1:]]}, ""),
    "header cut in two": (
        {
            "prices": [
                ["Supplier", "Part", "Min", "Unit", "Lead"],
                ["name", "number", "qty", "price", "time"],
                *PRICES[1:],
            ]
        },
        "'Min qty' is read as",
    ),
    "totals above": ({"prices": [[_, _, 7500, 2231, 91], *PRICES]}, ""),
    "grades of one's own": ({"suppliers": beside(SUPPLIERS, "Rating", "A", "B")}, ""),
    "code fence": ({"products": [["```csv"], *PRODUCTS, ["```"]]}, "as text"),
    "tiers as floats": (tiers("0.0", "2500.0", "5000.0"), "each min_quantity"),
    "tiers by their upper ends": (
        {
            "prices": [
                [*OFFER, "up to 2499", "up to 4999", "over 4999"],
                ["Acme", "Bolt", 14, _, 0.45, 0.42],
                *TIERS[1:],
            ]
        },
        "each min_quantity",
    ),
    "a footnote's mark": (
        {
            "suppliers": [
                SUPPLIERS[0],
                ["Acme*", *SUPPLIERS[1][1:]],
                *SUPPLIERS[2:],
                ["* new in May"],
            ]
        },
        "left out as text",
    ),
    "groups above": ({"prices": [["Offer", _, "Terms", _, _], *PRICES]}, ""),
    "three rows": (
        {
            "prices": [
                ["Supplier", "Part", "Terms", _, _],
                [_, _, "MOQ", "Price", "Lead time"],
                [_, _, "pcs", "EUR/100", "days"],
                *mapped(PRICES, "price", times(100))[1:],
            ]
        },
        "45 as 0.45",
    ),
    "tiers with plus": (tiers("0+", "2,500+", "5k+"), "give the price for each min_quantity"),
    "tiers as ranges": (tiers("0-2499", "2500 - 4999", ">= 5000 pcs"), "for each min_quantity"),
    "tiers named": (tiers("Price <2500", "Price @ 2500", "Price (5000+)"), "each min_quantity"),
    "tiers as quantities": (tiers("Qty 0", "Qty 2500", "Qty 5000"), "each min_quantity"),
    "tiers beside a base": (
        tiers("Price", "2500+", "5000+"),
        "'Price' is read as the price from 0",
    ),
    "tiers under a group": (
        {"prices": [[*OFFER, "Unit price (EUR)"], [_, _, _, 0, 2500, 5000], *TIERS]},
        "each min_quantity",
    ),
    "tiers under any words": (
        {"prices": [[_, _, _, "Order quantity"], [*OFFER, 0, 2500, 5000], *TIERS]},
        "each min_quantity",
    ),
    "tiers with dashes": (
        {"prices": [[*OFFER, 0, 2500, 5000], *([c or "-" for c in row] for row in TIERS)]},
        "each min_quantity",
    ),
    "tiers in pairs": (
        {"prices": [[*OFFER, "Qty 1", "Price 1", "Qty 2", "Price 2"], *PAIRS]},
        "each min_quantity",
    ),
    "tiers in groups": (
        {"prices": [[_, _, _, "Tier 1", _, "Tier 2"], [*OFFER, *["MOQ", "Price"] * 2], *PAIRS]},
        "each min_quantity",
    ),
    "sideways": ({"products": [list(row) for row in zip(*PRODUCTS, strict=True)]}, "as columns"),
    "sheets' usual names": (
        {"products": _, "prices": _, "Parts": PRODUCTS, "Price list 2025": PRICES},
        "it is read as prices",
    ),
    "sheets of any name": (
        {"products": _, "suppliers": _, "Sheet1": PRODUCTS, "Vendors": SUPPLIERS},
        "is read as suppliers",
    ),
    "name beside number": (
        {
            "products": beside(
                headed(PRODUCTS, "Part no", "demand", "lead_time"), "Part name", "a", "b"
            )
        },
        "'Part no' is read as product",
    ),
}


@pytest.mark.parametrize("target", ["my.xlsx", "folder"])
@pytest.mark.parametrize("form", FORMS)
def test_each_layout_gives_the_same_data(tmp_path, form, target):
    sheets, words = FORMS[form]
    instance = read(save(tmp_path / target, SHEETS | sheets))
    assert_holds(instance)
    if words is not None:
        assert words in "\n".join(instance.notes) if words else instance.notes == ()


REFUSED = {
    "currency column": (
        {"prices": beside(PRICES, "Curr.", "USD", *["EUR"] * 5)},
        "row 3, column 'price': this is in EUR, but",
    ),
    "percentages with no sign": (
        {"suppliers": mapped(SUPPLIERS, "defect_rate", times(1000))},
        "a rate is a fraction",
    ),
    "a share for a quantity": (
        {"suppliers": beside(SUPPLIERS, "current", "60%", "50%", "40%", "50%")},
        "this is a percentage",
    ),
    "a dash for a price": ({"prices": mapped(PRICES, "price", lambda _: "-")}, "a dash may mean 0"),
    "a name in another case": (
        {"prices": mapped(PRICES, "supplier", lambda name: name.replace("Acme", "ACME"))},
        "differs from 'Acme' only in case",
    ),
    "a forgotten demand": ({"products": [*PRODUCTS[:2], [], ["Pump"]]}, "row 4, column 'demand'"),
    "a forgotten name": ({"products": [*PRODUCTS, [_, 500, 7]]}, "row 4, column 'product'"),
    "a forgotten price": ({"prices": [*PRICES[:6], [], PRICES[6][:3]]}, "row 8, column 'price'"),
    "a slip after a gap": (
        {"prices": [*PRICES, [], ["Birk", "Pmup", 9, 900, 7]]},
        "Did you mean 'Pump'?",
    ),
    "a first name left blank": (
        {"prices": [PRICES[0], [_, *PRICES[1][1:]], *PRICES[2:]]},
        "row 2, column 'supplier'",
    ),
    "discounts as tiers": (
        {"prices": [[*OFFER, "Price", "2500+"], ["Acme", "Bolt", 14, 0.45, "2%"]]},
        "this is a percentage",
    ),
    "a word in a tier": (
        {"prices": [[*OFFER, 0, 2500, 5000], [*TIERS[0][:5], "ask"], *TIERS[1:]]},
        "row 2, price under '5000': 'ask' is not a number",
    ),
}


@pytest.mark.parametrize("form", REFUSED)
def test_one_cause_gives_one_message(tmp_path, form):
    sheets, words = REFUSED[form]
    with pytest.raises(InputError) as caught:
        read(save(tmp_path / "my.xlsx", SHEETS | sheets))
    assert words in str(caught.value)
    assert "problems" not in str(caught.value)


@pytest.mark.parametrize("header", [("Price 1", "Price 2", "Price 3"), (2023, 2024, 2025)])
def test_ordinals_and_years_are_no_tiers(tmp_path, header):
    with pytest.raises(InputError, match="min_quantity"):
        read(save(tmp_path / "my.xlsx", SHEETS | tiers(*header)))


def test_all_that_is_not_read_is_listed(tmp_path):
    suppliers = beside(beside(SUPPLIERS, "Phone", "555"), _, "call back")
    instance = read(save(tmp_path / "my.xlsx", SHEETS | {"suppliers": suppliers, "Old": [[1]]}))
    assert instance.notes == ()
    assert instance.unused == (
        "column 'Phone' of suppliers",
        "column F of suppliers, with no header",
        "sheet 'Old'",
    )
    assert (read(instance).unused, read(instance).notes) == (instance.unused, ())


@pytest.mark.parametrize(
    ("target", "settings"),
    [
        (
            "my.xlsx",
            [("reading.columns.Agr. rate/100", "price"), ("reading.columns.price", "ignore")],
        ),
        ("folder", [('reading.columns."Agr. rate/100"', "price"), ("reading.columns.price", "")]),
        ("folder", [('reading.prices.columns."Agr. rate/100"', "price per 100")]),
    ],
)
def test_a_setting_settles_a_name(tmp_path, target, settings):
    rows = beside(mapped(PRICES, "price", times(100), "Agr. rate/100"), "price", *[9] * 6)
    instance = read(save(tmp_path / target, SHEETS | {"prices": rows}, settings=settings))
    assert_holds(instance)
    assert instance.unused == ("column 'price' of prices",)


def test_a_setting_settles_a_sheet_and_is_never_ignored(tmp_path):
    sheets = SHEETS | {"prices": _, "Round 2": PRICES}
    settings = [("reading.sheets.Round 2", "prices")]
    assert_holds(read(save(tmp_path / "my.xlsx", sheets, settings=settings)))
    for section in ("sheets", "columns"):
        with pytest.raises(InputError, match=f"reading.{section}.Round 3"):
            read(save(tmp_path / "my.xlsx", SHEETS, settings=[(f"reading.{section}.Round 3", "x")]))


def test_a_workbook_needs_no_settings_if_its_sheets_fit_one_family(tmp_path):
    instance = read(save(tmp_path / "my.xlsx", SHEETS, family=None))
    assert_holds(instance)
    assert "is read as order-allocation" in instance.notes[0]


@pytest.mark.parametrize("name", ["Total", "Total Oil", "Max", "Best Parts", "Source One"])
def test_a_supplier_may_have_a_name_like_a_total(tmp_path, name):
    sheets = {
        table: [[name if cell == "Birk" else cell for cell in row] for row in rows]
        for table, rows in SHEETS.items()
    }
    assert_holds(read(save(tmp_path / "my.xlsx", sheets)), sheets)


def test_a_point_in_a_quantity_is_never_read_in_silence(tmp_path):
    def demands(*texts, **settings):
        rows = [PRODUCTS[0], ["Bolt", texts[0], 21], ["Pump", texts[1], 35]]
        instance = read(save(tmp_path / "folder", SHEETS | {"products": rows}, **settings))
        return [row["demand"] for row in instance.rows("products")], "".join(instance.notes)

    with pytest.raises(InputError, match=r"'12\.000' is ambiguous"):
        demands("12.000", "950")
    with pytest.raises(InputError, match=r"'12\.125' is ambiguous"):
        demands("12.125", "950")
    assert demands("12.000", "950", settings=[("reading.decimal", ",")]) == ([12000, 950], "")
    assert demands("12.000", "0.5") == ([12, 0.5], "")
    assert demands("12,000", "950")[0] == [12000, 950]


SHARED = Path(os.environ.get("SATISFICE_AWKWARD", "absent"), "sheets")


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs SATISFICE_AWKWARD")
def test_the_collected_sheets_are_read_or_flagged():
    clean = read(SHARED / "clean.xlsx")
    for path in (SHARED / "same").iterdir():
        instance = read(path)
        for table, frame in clean.tables.items():
            figures = [name for name in frame.columns if name not in ("currency", "unit")]
            assert instance.tables[table][figures].equals(frame[figures]), path.name
    for name, words in {
        "acme-and-ACME.xlsx": "differ only in case",
        "dot-thousands": "thousands",
        "two-currency-formats.xlsx": "currency",
    }.items():
        with pytest.raises(InputError, match=words):
            read(SHARED / "flagged" / name)


_CELLS = [
    *(_, _, _, 0, 1, 2500, 0.5, -1, 1e300, "Acme", "Bolt", "Total", "*", "-", "n/a", "5000+"),
    *("1-9", "Price", "Qty 1", "Supplier", "Part", "%", "kg", "EUR", "per 0", "Currency", "per"),
    *("1.250", "2 weeks", "$5", "0%", '"', "#N/A", "=A1", "Note: x y", "up to 0", "Price (0 kg)"),
]


@settings(max_examples=60)
@given(
    st.sampled_from(
        [form for form, (sheets, _) in FORMS.items() if sheets.keys() <= SHEETS.keys()]
    ),
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 7), st.sampled_from(_CELLS)), max_size=6),
)
def test_any_edit_gives_an_instance_or_a_clear_error(tmp_path_factory, form, edits):
    name, rows = next(iter(FORMS[form][0].items()))
    rows = [[*row, *[_] * (8 - len(row))] for row in [*rows, *[[]] * 10]]
    for down, across, cell in edits:
        rows[down][across] = cell
    path = save(tmp_path_factory.getbasetemp() / "edited", SHEETS | {name: rows})
    with contextlib.suppress(InputError):
        assert read(path).tables["products"]["demand"].min() >= 0
