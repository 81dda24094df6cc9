"""A small family with every kind of column, and ways to save its tables as people do."""

import csv
import io
from typing import Annotated

import openpyxl
import pandas as pd
import pytest
from pydantic import Field

import satisfice
from satisfice import Column, Family, Fault, Instance, Table


def _check(instance):
    for at, row in enumerate(instance.rows("suppliers")):
        if row["supplier"] == "Banned":
            yield Fault("this supplier is banned.", "suppliers", at, "supplier")


def _generate(*, seed: int = 0, suppliers: Annotated[int, Field(ge=1)] = 2):
    names = [f"S{n}" for n in range(suppliers)]
    tables = {
        "suppliers": pd.DataFrame({"supplier": names, "capacity": 10 + seed}),
        "offers": pd.DataFrame({"supplier": names, "period": 1, "price": 2.5}),
    }
    return Instance("shop", tables)


SHOP = Family(
    description="Suppliers and their offers.",
    build=None,
    check=_check,
    generate=_generate,
    generated_rows=lambda sizes: 2 * sizes["suppliers"],
    tables=(
        Table(
            "suppliers",
            "Who sells.",
            ("supplier",),
            (
                Column("supplier", "Its name.", "name"),
                Column("capacity", "The most it ships.", "integer"),
                Column("defect_rate", "The share that fails.", "rate", required=False, default=0),
                Column("can_fail", "Whether it may close.", "flag", required=False, default=False),
            ),
        ),
        Table(
            "offers",
            "What they ask.",
            ("supplier", "period"),
            (
                Column("supplier", "Who.", "name", refers_to=("suppliers.supplier",)),
                Column("period", "When.", "period"),
                Column("price", "Per unit.", uncertain=True),
                Column("margin", "May be negative.", minimum=None, required=False),
            ),
        ),
        Table("discounts", "Rebates.", ("code",), (Column("code", "Its name.", "name"),), False),
    ),
    settings=(
        Column("budget", "The most to spend.", required=False),
        Column(
            "mode", "How.", "text", required=False, default="per-mode", choices=("per-mode", "mean")
        ),
    ),
)


@satisfice.hookimpl
def register_families(register):
    register("shop", SHOP)


class Plugin:
    register_families = staticmethod(register_families)


PLUGINS = [Plugin()]

SUPPLIERS = "supplier,capacity,defect_rate,can_fail\nAcme,1250,0.07,yes\nBolt,300,0.005,no\n"
OFFERS = "supplier,period,price\nAcme,1,1234.5\nAcme,2,0.25\nBolt,1,12\n"


def load(source, changes=None):
    return satisfice.load(source, changes=changes, plugins=PLUGINS)


def refusal(source, changes=None):
    with pytest.raises(satisfice.InputError) as caught:
        load(source, changes)
    return str(caught.value)


def folder(path, toml="", **files):
    """The clean instance, with some files replaced by text or bytes, or left out for None."""
    path.mkdir(exist_ok=True)
    (path / "instance.toml").write_text(f'family = "shop"\n{toml}', "utf-8")
    for name, content in ({"suppliers": SUPPLIERS, "offers": OFFERS} | files).items():
        if content is not None:
            data = content.encode() if isinstance(content, str) else content
            (path / f"{name}.csv").write_bytes(data)
    return path


def workbook(path, edit=None, **sheets):
    """The clean instance as openpyxl saves it, with some sheets replaced."""
    clean = {
        "settings": [["setting", "value"], ["family", "shop"]],
        "suppliers": [
            ["supplier", "capacity", "defect_rate", "can_fail"],
            ["Acme", 1250, 0.07, True],
            ["Bolt", 300, 0.005, False],
        ],
        "offers": [
            ["supplier", "period", "price"],
            ["Acme", 1, 1234.5],
            ["Acme", 2, 0.25],
            ["Bolt", 1, 12],
        ],
    }
    book = openpyxl.Workbook()
    for name, rows in (clean | sheets).items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    if edit:
        edit(book)
    book.save(path)
    return path


def as_csv(rows, delimiter=",", ending="\n", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=ending, **options).writerows(rows)
    return buffer.getvalue()


def column(instance, table, name):
    return [row[name] for row in instance.rows(table)]


def assert_clean(instance):
    """The instance holds what SUPPLIERS and OFFERS say."""
    suppliers = [tuple(row.values()) for row in instance.rows("suppliers")]
    assert suppliers == [("Acme", 1250, 0.07, True), ("Bolt", 300, 0.005, False)]
    offers = [(row["supplier"], row["period"], row["price"]) for row in instance.rows("offers")]
    assert offers == [("Acme", "1", 1234.5), ("Acme", "2", 0.25), ("Bolt", "1", 12)]
