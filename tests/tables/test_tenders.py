"""Tenders as buyers lay them out give the least cost, or a question whose answer does."""

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment
from openpyxl.styles import Font

import satisfice
from tests.tables.purchase import answer, assert_holds, beside, headed, question, read, save

_ = None
PARTS = [["Part", "Qty"], ["Bolt", 1000], ["Nut", 2000]]
BIDS = [
    ["Supplier", "Part", "Price"],
    ["Acme", "Bolt", 2],
    ["Acme", "Nut", 1.1],
    ["Birk", "Bolt", 2.3],
    ["Birk", "Nut", 1],
]
TAB = [["Part", "Qty", "Acme", "Birk"], ["Bolt", 1000, 2, 2.3], ["Nut", 2000, 1.1, 1]]
ACME = [["Part", "Price"], ["Bolt", 2], ["Nut", 1.1]]
BIRK = [["Part", "Price"], ["Bolt", 2.3], ["Nut", 1]]
RATES = [["Currency", "Rate"], ["EUR", 1], ["USD", 0.5]]
# Bolts from Acme and nuts from Birk: 1000 * 2 + 2000 * 1.
LEAST = 4000
# Enough parts for a column's numbers to be evidence. The least cost is 1000 + 900 + 100 + 1170.
LONG_TAB = [
    ["Part", "Qty", "Acme", "Birk", "Cog"],
    ["Bolt", 1000, 1.1, 1, 1.2],
    ["Nut", 2000, 0.5, 0.55, 0.45],
    ["Shim", 500, 0.2, 0.25, 0.3],
    ["Seal", 300, 4, 4.4, 3.9],
]
LONG_SHEETS = {
    name: [["Part", "Price" if at > 1 else "Qty"], *([row[0], row[at]] for row in LONG_TAB[1:])]
    for at, name in enumerate(["Parts", *LONG_TAB[0][2:]], 1)
}
OWN = 0.9, 0.4, 0.1, 3.5


def bids(rows, **more):
    return {"Parts": PARTS, "Bids": rows, **more}


def titled(acme, birk):
    return {"Parts": PARTS, "Acme": [*acme, [], *ACME], "Birk": [*birk, [], *BIRK]}


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def between(rows, *cells):
    """With one more column after the first bidder's."""
    return [[*row[:3], cell, *row[3:]] for row, cell in zip(rows, cells, strict=True)]


def least_cost(path):
    return satisfice.solve(read(path), goals=["cost"]).plan.objectives["cost"]


READ = {
    "one tab": ({"Sheet1": TAB}, LEAST),
    "a last bidder that wins most": ({"Tab": beside(LONG_TAB, "Dorn", *OWN[:3], 4.1)}, 2920),
    "a listed bidder that wins all": (
        {"Tab": beside(LONG_TAB, "Dorn", *OWN), "Firms": [["Supplier", "City"], ["Dorn", "Ulm"]]},
        2800,
    ),
    "a turned tab": ({"Tab": turned(LONG_TAB)}, 3170),
    "a turned tab with the bidders' header": (
        {"Tab": turned(headed(TAB, "Supplier", *TAB[0][1:]))},
        LEAST,
    ),
    "a turned tab beside the parts": (
        {"Parts": PARTS, "Tab": turned([[r[0], *r[2:]] for r in TAB])},
        LEAST,
    ),
    "marks for no bid": ({"Tab": beside(beside(TAB, "Cog", "x", 0.9), "Dorn", 2.1, "TBD")}, 3800),
    "a price with its lot": ({"Tab": beside(TAB, "Cog", "150.00/100", 1.2)}, 3500),
    "freight that is included": (bids(beside(BIDS, "Freight", 0.1, "incl.", "free", 0.2)), 4300),
    "a price per pack": (
        bids(
            beside(
                [[*BIDS[0][:2], "Price per pack"], ["Acme", "Bolt", 500], ["Acme", "Nut", 40]],
                "Pack size",
                250,
                50,
            )
        ),
        3600,
    ),
    "a unit price and a total for each bidder": (
        {
            "Tab": [
                ["Part", "Qty", "Acme unit", "Acme total", "Birk unit", "Birk Betrag"],
                ["Bolt", 1000, 2, 2000, 2.3, 2300],
                ["Nut", 2000, 1.1, 2200, 1, 2000],
            ]
        },
        LEAST,
    ),
    "plants that add up to the demand": (
        {
            "Tab": [
                ["Part", "Lyon", "Graz", "Total qty", "Acme", "Birk"],
                ["Bolt", 400, 600, 1000, 2, 2.3],
                ["Nut", 1500, 500, 2000, 1.1, 1],
            ]
        },
        LEAST,
    ),
    "bidders named in the titles of unnamed sheets": (
        {
            "Sheet1": PARTS,
            "Sheet2": [["Supplier: Acme"], *ACME],
            "Sheet3": [["Bidder", "Birk"], [], *BIRK],
        },
        LEAST,
    ),
    "firms with doubtful words": (
        {"Tab": headed(TAB, "Part", "Qty", "Index AG", "Price & Sons")},
        LEAST,
    ),
    "addresses, codes and routine remarks": (
        bids(
            beside(
                beside(beside(BIDS, "Country", "DE", "DE", "PL", "PL"), "Quote no.", 71, 71, 9, 9),
                *("Comment", "samples received", _, "valid 30 days"),
            )
        ),
        LEAST,
    ),
    "freight for one bidder": ({"Tab": beside(TAB, "Birk freight", 0.05, 0.05)}, 4100),
    "settings under any header": (
        bids(BIDS, Settings=[["Parameter", "Value"], ["Max suppliers", 1]]),
        4200,
    ),
    "a footnote on tax": (bids([*BIDS, [], ["Without 19% VAT"]]), LEAST),
    "settings with no header and no family": (bids(BIDS, settings=[["max_suppliers", 1]]), 4200),
    "one tab with workings": (
        {
            "Comparison": [
                ["Tender 2027"],
                [],
                ["Line", "Part", "Description", "Annual qty", "UoM", "Acme", "Birk", "Lowest"],
                [1, "Bolt", "M8", 1000, "EA", 2, 2.3, 2],
                [2, "Nut", "M8", 2000, "EA", 1.1, 1, 1],
                [_, "Total", _, _, _, 4200, 4300, 4000],
            ]
        },
        LEAST,
    ),
    "one tab with each line's value": (
        {
            "Tab": [
                [_, _, "Acme", _, "Birk", _],
                ["Part", "Qty", "Unit price", "Total", "Unit price", "Total"],
                ["Bolt", 1000, 2, 2000, 2.3, 2300],
                ["Nut", 2000, 1.1, 2200, 1, 2000],
                ["Total", 3000, _, 4200, _, 4300],
            ]
        },
        LEAST,
    ),
    "one tab with terms": (
        {
            "Tab": [
                ["Part", "Qty", "Acme price", "Acme capacity", "Birk price", "Birk capacity"],
                ["Bolt", 1000, 2, 600, 2.3, 5000],
                ["Nut", 2000, 1.1, 5000, "no bid", _],
            ]
        },
        1200 + 920 + 2200,
    ),
    "one tab, two plants": (
        {
            "Tab": [
                ["Part", "Plant", "Qty", "Acme", "Birk"],
                ["Bolt", "Lyon", 500, 2, 2.3],
                ["Bolt", "Graz", 500, 2, 2.3],
                ["Nut", "Lyon", 2000, 1.1, 1],
            ]
        },
        LEAST,
    ),
    "one list, two sites": (
        {"Bids": beside(beside([BIDS[0], *BIDS[1::2]], "Site", "A", "B"), "Qty", 500, 700)},
        1000 + 1610,
    ),
    "one list": ({"Quotes": beside(BIDS, "Qty", 1000, 2000, 1000, 2000)}, LEAST),
    "demand and value beside the bids": (
        bids(beside(beside(BIDS, "Qty", 1000, 2000, 1000, 2000), "Cost", 2e3, 2200, 2300, 2e3)),
        LEAST,
    ),
    "a sheet per bidder": ({"Parts": PARTS, "Acme": ACME, "Birk": BIRK}, LEAST),
    "bidders' sheets alone": (
        {"Acme": beside(ACME, "Qty", 1000, 2000), "Birk": beside(BIRK, "Qty", 1000, 2000)},
        LEAST,
    ),
    "bidders' sheets that repeat the demand": (
        {
            "RFQ": PARTS,
            "Acme": beside(ACME, "Qty", 1000, 2000),
            "Birk": beside(BIRK, "Qty", 1000, 2000),
        },
        LEAST,
    ),
    "bidders' sheets that name them": (
        {"Parts": PARTS, "Acme": BIDS[:3], "Birk": [BIDS[0], *BIDS[3:]]},
        LEAST,
    ),
    "a bidder's sheet in dollars": (
        {"Parts": PARTS, "Acme": ACME, "Birk": [["Prices in USD"], *BIRK], "FX": RATES},
        1150 + 1000,
    ),
    "a bidder's column in dollars": (
        {"Tab": headed(TAB, "Part", "Qty", "Acme (EUR)", "Birk (USD)"), "rates": RATES},
        1150 + 1000,
    ),
    "a form with a head and a signature": (
        {
            "Parts": [["RFQ 2027"], ["Buyer:", "J. Smith"], ["Currency", "EUR"], *PARTS],
            "Acme": [["Supplier:", "Acme GmbH"], [], *ACME, [], ["Signed", "J. Doe"]],
            "Birk": BIRK,
        },
        LEAST,
    ),
    "a bidder for one late row": (
        {"Tab": [[*TAB[0], "Cog"], *([f"P{n}", 0, 2, 3] for n in range(250)), [*TAB[1], 1.5]]},
        1500,
    ),
    "a list of addresses": (
        bids(BIDS, Suppliers=[["Supplier", "City", "Zip"], ["Acme", "Ulm", 89073]]),
        LEAST,
    ),
    "a list with freight": (
        bids(BIDS, Suppliers=[["Supplier", "Freight"], ["Acme", 0.5], ["Birk", 0], ["Cog", 1]]),
        4300,
    ),
    "a matrix of capacities": (
        {"Tab": TAB, "Capacity": [["Part", "Acme", "Birk"], ["Bolt", 600, 900]]},
        1200 + 920 + 2000,
    ),
    "breaks among the bids": (
        bids([*beside(BIDS, "Min qty", 0, 0, 0, 0), ["Birk", "Bolt", 1.5, 800]]),
        3500,
    ),
    "breaks beside the bids": (bids(beside(BIDS, "500+", _, _, 1.5)), 3500),
    "no bid, a dash and a blank": (
        bids([*BIDS, ["Cog", "Bolt", "No Bid"], ["Cog", "Nut", "-"], ["Dorn", "Nut", _]]),
        LEAST,
    ),
    "two plants": (
        bids(BIDS) | {"Parts": [*beside(PARTS, "Site", "Lyon", "Lyon"), ["Bolt", 500, "Graz"]]},
        5000,
    ),
    "a bidder called Total": (bids([*BIDS, ["Total", "Bolt", 1.5]]), 3500),
    "a last block called Delta": (bids([*BIDS, [], ["Delta Metals", "Bolt", 1.5]]), 3500),
    "a column called Delta": ({"Tab": beside(TAB, "Delta", 1.5, 1.2)}, 3500),
    "remarks and a footprint": (
        bids(beside(beside(BIDS, "Remarks", "new", _, "call"), "CO2", 30, 20, 10, 9)),
        LEAST,
    ),
    "a price per 100 in a column of units": (
        bids(beside([*BIDS, ["Cog", "Bolt", 150]], "UoM", *["EA"] * 4, "100 pcs")),
        3500,
    ),
    "each part in its own unit": (
        {
            "Parts": [["Part", "Qty", "UoM"], ["Bolt", 1000, "EA"], ["Nut", 2.5, "t"]],
            "Bids": beside(BIDS, "UoM", "pcs", "kg", "pcs", "kg"),
        },
        4500,
    ),
    "tonnes are not rounded": (
        {"Parts": [["Part", "Demand (t)"], ["Bolt", 2.5], ["Nut", 1]], "Bids": BIDS},
        6,
    ),
    "a rebate under a percent sign": (
        bids(BIDS, Rebates=[["Supplier", "Spend over", "Rebate %"], ["Acme", 1000, 0.04]]),
        3920,
    ),
    "a yearly rebate under a percent sign": (
        bids(BIDS, Rebates=[["Supplier", "Spend over", "Rebate (%/year)"], ["Acme", 1000, 0.04]]),
        3920,
    ),
    "a price per kg in a title": (
        {"Tab": [["Prices in EUR/kg"], [], *headed(TAB, "Part", "Qty (t)", "Acme", "Birk")]},
        1000 * LEAST,
    ),
    "quantities in kg in a title": (
        bids(headed(BIDS, *BIDS[0][:2], "Price per t")) | {"Parts": [["Quantities in kg"], *PARTS]},
        LEAST / 1000,
    ),
    "a title of each supplier's prices": ({"Tab": [["Prices per supplier"], [], *TAB]}, LEAST),
    "currencies above the bidders": (
        {"Bids": [["Currency", _, "EUR", "USD"], *TAB], "FX": RATES},
        1150 + 1000,
    ),
    "titles that differ in names, numbers and dates": (
        titled(
            [["Quotation from Acme"], ["Offer no. Q-71"], ["Contact:", "Jo Smith, jo@acme.com"]],
            [["Birk Fasteners Ltd"], ["Valid until", "3 May 2027"]],
        ),
        LEAST,
    ),
    "one title on every bidder's sheet": (titled([["Ex works"]], [["Ex works"]]), LEAST),
    "packs whose prices are near today's": (
        bids(beside(BIDS, "Pack size", *[2] * 4))
        | {"Parts": beside(PARTS, "Current price", 1.7, 0.9)},
        LEAST,
    ),
    "a property among plain words": (bids(beside(BIDS, "CO2 per unit", 0.3, 0.1, 0.2)), LEAST),
    "a timetable": (bids(BIDS, Plan=[["Step", "Day"], ["Issue", 1], ["Award", 30]]), LEAST),
    "staff counts in a list of suppliers": (
        bids(BIDS, Firms=[["Supplier", "Employees"], ["Acme", 120], ["Birk", 45]]),
        LEAST,
    ),
    "unit prices beside packs": (bids(beside(BIDS, "Pack size", 10, 10, 500, 500)), LEAST),
    "a line's number": (bids(beside(BIDS, "Line item", 10, 20, 10, 20)), LEAST),
    "signatures below a tab": ({"Tab": [*TAB, [], ["Signed", "Jo", _, "Al"]]}, LEAST),
    "a title of working days": ({"Tab": [["Lead times in working days"], [], *TAB]}, LEAST),
    "a blank under an open tier": (
        bids(BIDS, Prices=[["Supplier", "Part", "up to 99", "100+"], ["Acme", "Bolt", 2, _]]),
        LEAST,
    ),
    "a last tier that ends above the demand, in its unit": (
        {
            "Parts": headed(PARTS, "Part", "Qty (kg)")[:2],
            "Bids": [["Supplier", "Part", "1-99 kg", "100-2000 kg"], ["Acme", "Bolt", 2, 1.5]],
        },
        1500,
    ),
    "a last tier that ends at the demand": (
        bids(BIDS, Prices=[["Supplier", "Part", "1-99", "100-1000"], ["Acme", "Bolt", 2, 1.5]]),
        3500,
    ),
    "a starred price with no footnote": ({"Tab": beside(TAB, "Cog", "1.50*", 1.2)}, 3500),
    "a footnote that marks no price": ({"Tab": [*TAB, [], ["* Thank you"]]}, LEAST),
    "a quantity for each month": ({"Tab": headed(TAB, "Part", "Qty/month", "Acme", "Birk")}, LEAST),
    "a dash for a quantity": ({"Tab": [*TAB, ["Shim", "-", 0.2, 0.3]]}, LEAST),
    "quantities per plant, beside the plants": (
        {"Tab": [["Quantities per plant"], [], *beside(TAB, "Plant", "Ulm", "Pau")]},
        LEAST,
    ),
    "a form per supplier": (titled(*[[["One form per supplier"]]] * 2), LEAST),
    "only the foreign bidder's currency": (
        {"Tab": headed(TAB, *TAB[0][:3], "Birk ($)"), "FX": [*RATES, ["GBP", 1.2]]},
        1150 + 1000,
    ),
    "parts named after another": (
        {"Tab": [*TAB, ["Bolt cap", 1000, 0.1], ["Bolt, long", 1000, 3, 3.1], ["Nut 2", 10, 1]]},
        LEAST + 100 + 3000 + 10,
    ),
    "a list of people": ({"Tab": LONG_TAB, "Team": [["Name"], ["Jo"], ["Al"]]}, 3170),
    "a cost center": (bids(beside(BIDS, "Cost center", 4100, 4200, 4100, 4200)), LEAST),
    "prices that look like ranks": ({"Tab": [*TAB[:2], ["Nut", 2000, 2, 1]]}, LEAST),
    "capacities beside a tab": (
        {"Tab": TAB, "Caps": [["Supplier", "Part", "Capacity"], ["Acme", "Bolt", 200]]},
        400 + 800 * 2.3 + 2000,
    ),
    "specifications beside a tab": (
        {"Tab": TAB, "Specs": [["Part", "Material", "Weight"], ["Bolt", "steel", 0.2]]},
        LEAST,
    ),
    "price breaks on an unnamed sheet": (
        bids(BIDS, Sheet9=[["Supplier", "Part", "Min qty", "Price"], ["Acme", "Bolt", 500, 1.5]]),
        3500,
    ),
}


@pytest.mark.parametrize("form", READ)
def test_a_layout_is_read_without_a_question_or_a_settings_sheet(tmp_path, form):
    sheets, cost = READ[form]
    assert least_cost(save(tmp_path / "my.xlsx", sheets, None)) == pytest.approx(cost)


CHEAP = [*BIDS[:3], ["Birk", "Bolt", 1.5], BIDS[4]]
# Each: the sheets, and for words of each printed line, the cost once that line is typed in.
ASKED = {
    "a column of estimates": (
        {"Tab": beside(TAB, "Should cost", 1.7, 0.8)},
        {"ignore": LEAST, "to read it": 3300},
    ),
    "a column that is headed unlike the bidders'": (
        {"Tab": beside(headed(TAB, *PARTS[0], "Acme price", "Birk price"), "Vorgabe", 2.1, 0.9)},
        {"ignore": LEAST, "to read it": 3800},
    ),
    "a last row with no part": (
        bids([*BIDS, ["Position", _, 1]]),
        {"ignore": LEAST},
    ),
    "a charge in another language": (
        bids(beside(BIDS, "Notes", "toeslag 0,35 per stuk")),
        {"ignore": LEAST},
    ),
    "a column below every bid": (
        {"Tab": beside(LONG_TAB, "Kalkulation", *OWN)},
        {"ignore": 3170, "to read it": 2800},
    ),
    "such a column in the middle": (
        {"Tab": between(LONG_TAB, "Kalkulation", *OWN)},
        {"ignore": 3170, "to read it": 2800},
    ),
    "such a column over two parts": (
        {"Tab": between([*LONG_TAB[:2], LONG_TAB[4]], "Reserve", 0.9, 3.5)},
        {"ignore": 2170, "to read it": 1950},
    ),
    "a header that is a phrase": (
        {"Tab": between(TAB, "Make in-house", 1.9, 1.2)},
        {"ignore": LEAST, "to read it": 3900},
    ),
    "numbers under an unknown header": (
        bids(beside(BIDS, "Alloy adder", 0.3, 0.1, 0.2, 0.2)),
        {"ignore": LEAST},
    ),
    "counts under an unknown header": (
        bids(beside(BIDS, "SPQ", 300)),
        {"as pack_size": 1800 + 230 + 2000, "ignore": LEAST},
    ),
    "a percentage in another language": (bids(beside(BIDS, "Nachlass", "20%")), {"ignore": LEAST}),
    "a supplier beside a part": (
        bids(BIDS) | {"Parts": beside(PARTS, "Sole source", "Birk")},
        {"ignore": LEAST},
    ),
    "two kinds of bid": (
        bids(beside(BIDS, "Ampel", "grün", "grün", "rot", "rot")),
        {"ignore": LEAST},
    ),
    "a charge in a list of suppliers": (
        bids(
            BIDS, Firms=[["Supplier", "City", "Aufpreis"], ["Acme", "Ulm"], ["Birk", "Pau", 0.25]]
        ),
        {"ignore": LEAST},
    ),
    "an empty sheet with a table's name": (bids(BIDS, suppliers=[[_]]), {"ignore": LEAST}),
    "a verdict in a remark": (bids(beside(BIDS, "Remarks", "sample failed")), {"ignore": LEAST}),
    "a price far below the others": (
        bids([*BIDS, ["Cog", "Bolt", 0.02]]),
        {"ignore": LEAST, "to read it": 2020},
    ),
    "a price in words": ({"Tab": beside(TAB, "Cog", "on request", 0.9)}, {"ignore": 3800}),
    "a price for a pack": (
        bids(
            beside(
                [[*BIDS[0][:2], "Pack price"], ["Acme", "Bolt", 50], ["Acme", "Nut", 40]],
                "Pack size",
                25,
                50,
            )
        ),
        {"price per pack": 3600},
    ),
    "a row of minimum orders": (
        {"Tab": [*TAB, ["MOQ", _, 1500, 100]]},
        {"moq of each": 4300, "ignore": LEAST},
    ),
    "a sheet with no name": (
        {"Parts": PARTS, "Acme": ACME, "Sheet3": BIRK},
        {"to read it": LEAST, "ignore": 4200},
    ),
    "a sheet below every bid": (
        LONG_SHEETS | {"Engineering": beside([row[:1] for row in LONG_TAB], "Price", *OWN)},
        {"ignore": 3170, "to read it": 2800},
    ),
    "a column of counts": ({"Tab": beside(LONG_TAB, "On hand", 2, 1, 1, 3)}, {"ignore": 3170}),
    "a column that stands apart": (
        {"Tab": beside(beside(TAB, "Remarks"), "ERP", 1.9, 1.2)},
        {"ignore": LEAST, "to read it": 3900},
    ),
    "a column that is not on the list": (
        {
            "Tab": beside(LONG_TAB, "ERP", *OWN[:3], 4.1),
            "Firms": [["Supplier", "City"], ["Acme", "Ulm"], ["Birk", "Graz"], ["Cog", "Pau"]],
        },
        {"ignore": 3170},
    ),
    "a quantity in other words": (
        bids(beside(BIDS, "Qty offered", 600)),
        {"as capacity": 1200 + 920 + 2000, "ignore": LEAST},
    ),
    "freight above the price": (
        bids(BIDS, Suppliers=[["Supplier", "Freight"], ["Acme", 80], ["Birk", 50]]),
        {"for each unit": 4300 + 50 * 3000},
    ),
    "a price per box, with its size": (
        bids(beside(beside(BIDS, "UoM", *["box"] * 4), "Pack size", *[100] * 4)),
        {"as written": LEAST},
    ),
    "a percentage in a footnote": (bids([*BIDS, [], ["Less 20% on all"]]), {"ignore": LEAST}),
    "a starred bidder": (
        {"Tab": [*headed(TAB, "Part", "Qty", "Acme", "Birk*"), [], ["* Mr Birk"]]},
        {"to leave it out": 4200, "to read it": LEAST},
    ),
    "a last tier that ends below the demand": (
        bids(BIDS, Prices=[["Supplier", "Part", "1-99", "100-999"], ["Acme", "Bolt", 2, 1.5]]),
        {"any order": 3500},
    ),
    "a last tier that ends, in a list": (
        bids(BIDS, Prices=[["Supplier", "Part", "Min qty", "Price"], ["Acme", "Bolt", "5-9", 1.5]]),
        {"any order": 3500},
    ),
    "a starred condition": (bids([*BIDS, [], ["* only from 5000"]]), {"ignore": LEAST}),
    "a column of yes and no": (bids(beside(BIDS, "Bid?", "Y", "Y", "Y", "N")), {"ignore": LEAST}),
    "a sheet of assumptions": (bids(BIDS, Info=[["Duty on Birk", "12%"]]), {"ignore": LEAST}),
    "a title in pence": ({"Tab": [["Prices in pence"], *TAB]}, {"to apply it": 40}),
    "a title of totals": ({"Tab": [["Line totals"], [], *TAB]}, {"ignore": LEAST}),
    "a column of differences": ({"Tab": beside(TAB, "Abweichung", 0.3, -0.1)}, {"ignore": LEAST}),
    "a column of sizes": ({"Tab": beside(TAB, "Gauge", 0.02, 0.01)}, {"ignore": LEAST}),
    "a row of estimates": (
        bids([*BIDS, ["Target", "Bolt", 1.5]]),
        {"ignore": LEAST, "to read it": 3500},
    ),
    "a row of freight": (
        {"Tab": [*TAB, ["Freight", _, 0.4, 0]]},
        {"ignore": LEAST, "freight of each": 4300},
    ),
    "a row of currencies": ({"Tab": [*TAB, [], ["Currency", _, "EUR", "USD"]]}, {"ignore": LEAST}),
    "a stale total": ({"Tab": [*TAB, ["Total", 2900, 3, 3]]}, {"ignore": LEAST}),
    "two prices": (
        bids(beside(BIDS, "Net price", 1, 1, 1, 0.5)),
        {"ignore": LEAST, "as price": 2000},
    ),
    "a price in other words": (
        bids(beside(BIDS, "Negotiated", 1.9, 1, 2, 0.9)),
        {"ignore": LEAST, "as price": 3700},
    ),
    "a word left over": (bids(headed(BIDS, "Supplier", "Part", "Price 2025")), {"as price": LEAST}),
    "a quote's number": (
        bids(beside(headed(BIDS, "Supplier", "Part", "Rate"), "Quote #", 4711, 4711, 12, 12)),
        {"Rate": LEAST},
    ),
    "a cost": (bids(beside(BIDS, "Tooling", 500, 0, 0, 0)), {"ignore": LEAST}),
    "a rule": (bids(beside(BIDS, "Approved?", "yes", "yes", "no", "no")), {"ignore": LEAST}),
    "a remark": (bids(beside(BIDS, "Notes", _, _, _, "withdrawn")), {"ignore": LEAST}),
    "a footnote": (bids([*BIDS, [], ["Birk quotes in USD."]]), {"ignore": LEAST}),
    "a sheet of costs": (bids(BIDS, Duties=[["Origin", "%"], ["CN", 6]]), {"ignore": LEAST}),
    "a second round": (bids(BIDS, **{"Round 2": CHEAP}), {"ignore": LEAST, "in place": 3500}),
    "a sheet for each lot": (
        {"Parts": PARTS, "Lot 1": [BIDS[0], *BIDS[1::2]], "Lot 2": BIDS[::2]},
        {"as well": LEAST},
    ),
    "a tab for each lot": ({"Lot 1": TAB[:2], "Lot 2": TAB[::2]}, {"as well": LEAST}),
    "an unknown word for the demand": (
        {
            "Tab": headed(TAB, "Part", "Offtake", "Acme", "Birk"),
            "settings": [["family", "order-allocation"]],
        },
        {"read it as demand": LEAST},
    ),
    "bids for one site": (
        {
            "Parts": [["Part", "Site", "Qty"], ["Bolt", "A", 500], ["Bolt", "B", 700]],
            "Bids": beside([BIDS[0], *BIDS[1::2]], "Site", "A", "B"),
        },
        {"as plant": 1000 + 1610},
    ),
    "a bidder's own word for the price": (
        {"Parts": PARTS, "Acme": ACME, "Birk": headed(BIRK, "Part", "Our price")},
        {"ignore": 4200},
    ),
    "a bidder's empty sheet": (
        {"Parts": PARTS, "Acme": ACME, "Birk": BIRK[:1]},
        {"ignore": 4200},
    ),
    "a charge in a remark": (bids(beside(BIDS, "Comment", "plus 0.4 freight")), {"ignore": LEAST}),
    "two tabs": (
        {"May": TAB, "June": [TAB[0], ["Bolt", 1000, 2, 1.5], TAB[2]]},
        {"ignore": 3500, "in place": LEAST},
    ),
    "a sheet of targets": (
        {"Parts": PARTS, "Acme": ACME, "Birk": BIRK, "Target": [ACME[0], ["Bolt", 1.5]]},
        {"ignore": LEAST, "to read it": 3500},
    ),
    "one bidder's title": (
        {"Parts": PARTS, "Acme": ACME, "Birk": [["Prices per 10"], ACME[0], ["Bolt", 15]]},
        {"to apply it": 1500 + 2200, "ignore": 4200},
    ),
    "a bidder with other headers": (
        {"Parts": PARTS, "Acme": ACME, "Birk": headed(BIRK, "Your ref", "Ours")},
        {"ignore": 4200},
    ),
    "a surcharge in a footnote": (bids([*BIDS, [], ["Plus 5% surcharge"]]), {"ignore": LEAST}),
    "a heading over old bids": (bids([*BIDS[:3], ["Last year"], *BIDS[3:]]), {"ignore": LEAST}),
    "a bid in words": ({"Tab": beside(TAB, "Cog", "1.50 + freight")}, {"ignore": LEAST}),
    "a note on another sheet": (bids(BIDS, Notes=[["Birk has withdrawn."]]), {"ignore": LEAST}),
    "a minimum beside thousands": (
        bids(beside(BIDS, "MOQ", 1.5)) | {"Parts": [["Part", "Qty (k)"], ["Bolt", 1], ["Nut", 2]]},
        {"x 1000": 4300, "as written": LEAST},
    ),
    "past orders": (bids(BIDS, Orders=beside(CHEAP, "Qty", 5, 5, 5, 5)), {"ignore": LEAST}),
    "a price of 0": (bids([*BIDS, ["Cog", "Bolt", 0]]), {"ignore": LEAST, "to read it": 2000}),
    "a scale in a title": (
        bids([["All prices in EUR per 100 pcs"], [], *BIDS]),
        {"to apply it": 40, "ignore": LEAST},
    ),
    "freight beside a price per 100": (
        bids(beside(headed(BIDS, "Supplier", "Part", "Price per 100"), "Freight", 1, 1, 1, 1)),
        {"per 100": 70, "as written": 3040},
    ),
    "a price per box": (bids(beside(BIDS, "UoM", *["box"] * 4)), {"as written": LEAST}),
    "a currency against the header": (
        bids(beside(headed(BIDS, *BIDS[0][:2], "Price (EUR)"), "Ccy", "EUR", "EUR", "USD", "USD"))
        | {"rates": RATES},
        {"as written": 1150 + 1000},
    ),
    "a month beside a year": (
        bids(beside(BIDS, "Capacity/month", *[5000] * 4))
        | {"Parts": headed(PARTS, "Part", "Annual demand")},
        {"as written": LEAST},
    ),
    "fractions under a percent sign": (
        bids(beside(BIDS, "Defects (%)", 0.02, 0.01, 0.03, 0.01)),
        {"fraction": LEAST, "percent": LEAST},
    ),
    "currencies below the bidders, beside rates": (
        {"Bids": [*TAB, ["Currency", _, "EUR", "USD"]], "FX": RATES},
        {"currency of each": 1150 + 1000, "ignore": LEAST},
    ),
    "other bidders over the rows below": (
        {"Tab": [*TAB[:2], [], ["Lot 2", _, "Cog", "Dorn"], TAB[2]]},
        {"ignore": LEAST},
    ),
    "a row of verdicts": ({"Tab": [*TAB, [], ["Sample", _, "OK", "NOK"]]}, {"ignore": LEAST}),
    "a verdict above a bidder": ({"Tab": [[_, _, "OK", "withdrawn"], *TAB]}, {"ignore": 4200}),
    "a currency in a heading": ({"Tab": [*TAB[:2], ["Imports (USD)"], TAB[2]]}, {"ignore": LEAST}),
    "a title with an unknown unit": (bids([["Prices per reel"], [], *BIDS]), {"ignore": LEAST}),
    "a second table of charges": (
        bids([*BIDS, [], ["Supplier", "Freight"], ["Acme", 0.1], ["Birk", 0.2]]),
        {"ignore": LEAST},
    ),
    "a charge with a code's word": (bids(beside(BIDS, "Line charge", 0, 0, 50)), {"ignore": LEAST}),
    "a count with a code's word": (
        bids(beside(BIDS, "No. in box", 300)),
        {"as pack_size": 1800 + 230 + 2000},
    ),
    "an amount that one supplier lacks": (
        bids(BIDS, Firms=[["Supplier", "Moulds"], ["Acme", 0], ["Birk", 5000]]),
        {"ignore": LEAST},
    ),
    "percentages in a list of suppliers": (
        bids(BIDS, Firms=[["Supplier", "Bonus %"], ["Acme", 2], ["Birk", 3]]),
        {"ignore": LEAST},
    ),
    "prices that rise with their packs": (
        bids(
            beside([*BIDS[:3], ["Birk", "Bolt", 11.5], ["Birk", "Nut", 5]], "Pack size", 1, 1, 5, 5)
        ),
        {"packs": 4200},
    ),
    "totals in place of prices": (
        {"Tab": [TAB[0], ["Bolt", 730, 1460, 1679], ["Nut", 210, 231, 210]]},
        {"totals": 730 * 1460 + 210 * 210},
    ),
    "rates the wrong way round": (
        {
            "Tab": [
                ["Part", "Qty", "Acme (USD)", "Birk (CNY)"],
                ["Bolt", 1000, 2, 16.1],
                ["Nut", 2000, 1.1, 7],
            ],
            "FX": [RATES[0], ["USD", 1], ["CNY", 7]],
        },
        {"inverse": 4200},
    ),
    "a firm with and without its legal form": (
        bids(
            [*BIDS[:4], ["Birk GmbH", "Nut", 1]], Vendors=[["Supplier", "Use"], ["Birk", "never"]]
        ),
        {"are one": 4200, "are two": LEAST},
    ),
    **{
        f"one bidder's title, {title}": (titled([["Quote"]], [[title]]), {"ignore": LEAST})
        for title in ("Prices incl. 19% VAT", "Ex works", "含税", "Supplier: Birk (sample failed)")
    },
    "one bidder's footnote": (titled([], []) | {"Birk": [*BIRK, ["Ab Werk"]]}, {"ignore": LEAST}),
    **{
        f"a charge called {name}": (bids(beside(BIDS, name, 0.1, 0.1, 0.02)), {"ignore": LEAST})
        for name in ("CO2 levy", "Risk adder", "Taxe CO2/kg")
    },
    "a sheet of charges by origin": (
        bids(BIDS, Logistics=[["Origin", "Aufschlag"], ["China", 0.2], ["Poland", 0.05]]),
        {"ignore": LEAST},
    ),
    "whole charges per unit, below a title": (
        bids(BIDS, Logistics=[["Abroad"], [], ["Origin", "Per unit"], ["China", 2], ["Peru", 1]]),
        {"ignore": LEAST},
    ),
    "whole charges for an origin that the bids name": (
        bids(beside(BIDS, "Origin", "CN", "CN", "PL"), Extra=[["Land", "Aufschlag"], ["CN", 2]]),
        {"ignore": LEAST},
    ),
    "prices for packs of one size, beside today's": (
        bids(beside(BIDS, "Pack size", *[5] * 4))
        | {"Parts": beside(PARTS, "Current price", 0.45, 0.2)},
        {"packs": LEAST},
    ),
    "prices for packs of one size, beside the incumbent's": (
        bids(beside(beside(BIDS, "Pack size", *[5] * 4), "Current price", 0.45, 0.2)),
        {"packs": LEAST},
    ),
    "prices that are all far from today's": (
        bids(BIDS) | {"Parts": beside(PARTS, "Current price", 0.021, 0.011)},
        {"products.far": LEAST},
    ),
    "a column that a list of full names lacks": (
        {
            "Tab": beside(TAB, "SAP", 1.9, 1.2),
            "Suppliers": [["Name", "City"], ["ACME Ltd", "Ulm"], ["Birk GmbH", "Graz"]],
        },
        {"ignore": LEAST, "to read it": 3900},
    ),
    "a sheet that a list of full names lacks": (
        titled([], [])
        | {"Contract": [ACME[0], ["Bolt", 1.9], ["Nut", 1.2]]}
        | {"Panel": [["Bidder", "City"], ["Acme Ltd", "Ulm"], ["Birk GmbH", "Graz"]]},
        {"ignore": LEAST, "to read it": 3900},
    ),
    "a sheet below every bid, among titled ones": (
        {name: [["RFQ 12"], [], *rows] for name, rows in LONG_SHEETS.items()}
        | {"Engineering": [["RFQ 12"], [], *beside([r[:1] for r in LONG_TAB], "Price", *OWN)]},
        {"ignore": 3170, "to read it": 2800},
    ),
    "a column that a list headed Name lacks": (
        {"Tab": beside(TAB, "SAP", 1.9, 1.2), "Panel": [["2027"], ["Name"], ["Acme"], ["Birk"]]},
        {"ignore": LEAST, "to read it": 3900},
    ),
    "a sheet that a list headed Name lacks": (
        titled([], [])
        | {"Contract": [ACME[0], ["Bolt", 1.9], ["Nut", 1.2]]}
        | {"Panel": [["Name", "City"], ["Acme Ltd", "Ulm"], ["Birk GmbH", "Graz"]]},
        {"ignore": LEAST, "to read it": 3900},
    ),
    "estimates that a list headed Name has": (
        {"Tab": beside(TAB, "Budget", 1.9, 1.2), "Key": [["Name"], ["Acme"], ["Birk"], ["Budget"]]},
        {"ignore": LEAST},
    ),
    "a price with a footnote": (
        {"Tab": [*beside(TAB, "Cog", "1.50*", 1.2), [], ["* different material"]]},
        {"ignore": LEAST, "to read it": 3500},
    ),
    "a price with a footnote on another sheet": (
        bids([*BIDS, ["Cog", "Bolt", "1.50 †"]], Key=[["† other alloy"]]),
        {"ignore": LEAST, "to read it": 3500},
    ),
    "quantities per plant, with no plants": (
        {"Tab": [*TAB, [], ["Quantities are per plant; we have 3 plants."]]},
        {"ignore": LEAST},
    ),
    "one bidder marked with the plan's currency, beside an unused rate": (
        {"Tab": headed(TAB, *TAB[0][:3], "Birk (EUR)"), "FX": RATES},
        {"suppliers.currency": LEAST},
    ),
    "an alternative to a part": (
        {"Tab": [*TAB, ["Bolt - Variante", 1000, _, 1.8]]},
        {"alternatives": LEAST + 1800},
    ),
    "a part in capitals": (bids([*BIDS[:4], ["Birk", "NUT", 1]]), {"are one": LEAST}),
    "a starred part": (bids([*BIDS[:4], ["Birk", "Nut*", 1]]), {"are one": LEAST}),
    "two spellings": (
        bids([*BIDS[:2], ["ACME", "Nut", 1.1], *BIDS[3:]]),
        {"are one": LEAST, "are two": LEAST},
    ),
}


@pytest.mark.parametrize("target", ["my.xlsx", "folder"])
@pytest.mark.parametrize("form", ASKED)
def test_each_printed_line_settles_its_question(tmp_path, form, target):
    sheets, costs = ASKED[form]
    if form == "two tabs" and target == "my.xlsx":
        sheets = dict(reversed(sheets.items()))
    for words, cost in costs.items():
        path = save(tmp_path / target, sheets, "order-allocation" if target == "folder" else None)
        assert least_cost(answer(path, question(path), words)) == pytest.approx(cost)


@pytest.mark.parametrize("layout", [list, turned])
def test_a_rating_of_0_is_asked_about_only_as_a_price(tmp_path, layout):
    scores = [["Supplier", "Price", "Defects"], ["Acme", 10, 0], ["Birk", 0, 2], ["Cog", 11, 1]]
    criteria = [["Criterion", "Weight", "Direction"], ["Price", 3, "min"], ["Defects", 1, "min"]]
    sheets = {"Criteria": criteria, "Scores": layout(scores)}
    message = question(path := save(tmp_path / "my.xlsx", sheets, "supplier-ranking"))
    assert "'Birk, Price' has a price of 0, which may mean no bid. Add" in message
    assert len(read(answer(path, message, "to read it")).rows("ratings")) == 6


def test_all_questions_come_at_once(tmp_path):
    rows = [["Prices per 100"], *beside([*CHEAP, ["Cog", "Nut", 0]], "Tooling", 500)]
    book = openpyxl.load_workbook(path := save(tmp_path / "my.xlsx", bids(rows, Old=BIDS)))
    book["Bids"]["C5"].font = Font(strike=True)
    book.save(path)
    message = question(path)
    assert "has 5 problems" in message
    lines = "row 1 | ignore", "Tooling | ignore", "Old | ignore", "struck | ignore", "zero | ignore"
    assert least_cost(answer(path, message, *lines)) == pytest.approx(LEAST)


def test_a_title_is_asked_about_with_the_bidder_that_lacks_it(tmp_path):
    sheets = titled([["Prices incl. 7% VAT"]], [["Prices incl. 19% VAT"]])
    message = question(save(tmp_path / "my.xlsx", sheets))
    assert "7% VAT' may change the numbers, but is not applied. The sheet of 'Birk'" in message
    assert "19% VAT' may change the numbers, but is not applied. The sheet of 'Acme'" in message


def test_two_columns_that_a_list_of_two_lacks_are_both_asked_about(tmp_path):
    tab = beside(beside(TAB, "SAP", 1.9, 1.2), "Engineering", 2.4, 0.9)
    firms = [["Supplier", "City"], ["Acme", "Ulm"], ["Birk", "Graz"]]
    message = question(path := save(tmp_path / "my.xlsx", {"Tab": tab, "Firms": firms}))
    lines = "SAP | ignore", "Engineering | ignore"
    assert least_cost(answer(path, message, *lines)) == pytest.approx(LEAST)


def test_the_page_lists_every_bidder_that_was_read(tmp_path):
    path = save(tmp_path / "my.xlsx", {"Tab": beside(TAB, "Contract", 2.1, 1.2)})
    satisfice.solve(path, out=tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert all(f">{name}</t" in page for name in ("Acme", "Birk", "Contract"))


def test_a_network_with_distances_alone_is_told_which_table_it_lacks(tmp_path):
    sheets = {
        "Sites": [["Site", "Fixed cost", "Capacity"], ["Ulm", 1000, 100], ["Lyon", 1500, 200]],
        "Customers": [["Customer", "Demand"], ["Bonn", 80], ["Nice", 70]],
        "Distances": [["km", "Bonn", "Nice"], ["Ulm", 400, 800], ["Lyon", 700, 450]],
    }
    message = question(save(tmp_path / "my.xlsx", sheets, None))
    assert "as network-design, it lacks 'lanes'" in message
    assert "names its family" not in message


def test_a_plan_that_was_saved_beside_the_tables_is_no_table(tmp_path):
    path = save(tmp_path / "folder", bids(BIDS))
    satisfice.solve(path, out=path / "plan.csv")
    assert read(path).unused == ("file 'plan.csv'",)


def test_a_column_of_formulas_among_typed_bids_is_asked_about(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "my.xlsx") as book:
        sheet = book.add_worksheet("Tab")
        for down, row in enumerate(beside(TAB, "Vorgabe")):
            sheet.write_row(down, 0, row)
        sheet.write_formula("E2", "=C2*1.05", value=2.1)
        sheet.write_formula("E3", "=D3*0.9", value=0.9)
    assert "'Vorgabe' may be a supplier, or figures of your own: it alone is" in question(path)


def test_the_notes_quote_a_remark_on_a_bid(tmp_path):
    instance = read(save(tmp_path / "my.xlsx", bids(beside(BIDS, "Remarks", _, "ask Jo"))))
    assert any("not applied: 'ask Jo'" in note for note in instance.notes)


def test_a_hidden_bidder_is_asked_about(tmp_path):
    book = openpyxl.load_workbook(path := save(tmp_path / "my.xlsx", {"Tab": TAB}))
    book["Tab"].column_dimensions["D"].hidden = True
    book.save(path)
    assert least_cost(answer(path, question(path), "ignore")) == pytest.approx(4200)


@pytest.mark.parametrize(("cell", "without"), [("C2", 4300), ("D1", 4200)])
def test_a_comment_that_takes_a_bid_back_is_asked_about(tmp_path, cell, without):
    for words, cost in {"ignore": without, "to read it": LEAST}.items():
        book = openpyxl.load_workbook(path := save(tmp_path / "my.xlsx", {"Tab": TAB}))
        book["Tab"]["C3"].comment = Comment("Confirmed by phone on 3 May", "Jo")
        book["Tab"][cell].comment = Comment("Withdrawn", "Jo")
        book.save(path)
        assert least_cost(answer(path, question(path), words)) == pytest.approx(cost)


def test_a_dash_in_a_list_of_costs_is_not_taken_for_a_free_pair(tmp_path):
    sheets = {
        "objectives": [["objective"], ["cost"]],
        "agents": [["agent"], ["Al"], ["Bo"]],
        "tasks": [["task"], ["weld"]],
        "costs": [
            ["agent", "task", "objective", "cost"],
            ["Al", "weld", "cost", "-"],
            ["Bo", "weld", "cost", 3],
        ],
    }
    for words, cost in {"ignore": 3, "to read it": 0}.items():
        path = save(tmp_path / "my.xlsx", sheets, "assignment")
        assert least_cost(answer(path, question(path), words)) == pytest.approx(cost)


def test_the_opening_says_why_a_current_price_alone_is_not_compared(tmp_path):
    path = save(tmp_path / "my.xlsx", {"Tab": beside(TAB, "Current price", 2.1, 1.2)})
    satisfice.solve(path, out=tmp_path / "plan.html")
    assert "not compared with today" in (tmp_path / "plan.html").read_text("utf-8")


def test_a_line_fits_a_file_that_has_the_section_already(tmp_path):
    path = save(tmp_path / "folder", bids(beside(beside(BIDS, "Tooling", 5), "Duty", 1)))
    with (path / "instance.toml").open("a") as file:
        file.write('[reading.columns]\nDuty = "ignore"\n')
    assert '"Bids.Tooling" = "ignore"    # under [reading.columns]' in question(path)


def test_a_column_of_numbers_is_offered_as_an_objective(tmp_path):
    sheets = bids(beside(BIDS, "CO2 (kg/unit)", 3, 2, 1, 1))
    satisfice.solve(save(tmp_path / "my.xlsx", sheets), out=tmp_path / "plan.html")
    assert "direction: CO2 (kg/unit), min" in (tmp_path / "plan.html").read_text("utf-8")
    sheets["objectives"] = [["objective", "direction"], ["CO2 (kg/unit)", "min"]]
    instance = read(save(tmp_path / "my.xlsx", sheets))
    assert instance.spare == ()
    assert len(satisfice.solve(instance).plan.objectives) == 2


def test_an_incumbent_that_makes_no_bid_keeps_its_quantity(tmp_path):
    rows = [["Part", "Qty", "Acme price", "Acme current", "Birk price", "Birk current"]]
    rows += [["Bolt", 1000, "no bid", 1000, 2, _]]
    expected = [["supplier", "price", "current"], ["Acme", None, 1000], ["Birk", 2, None]]
    assert_holds(read(save(tmp_path / "my.xlsx", {"Tab": rows})), {"suppliers": expected})


@pytest.mark.parametrize(
    "header",
    [
        [["Part", "Qty Lyon", "Qty Graz", "Acme", "Birk"]],
        [[_, "Demand", _, "Price"], ["Part", "Lyon", "Graz", "Acme", "Birk"]],
    ],
)
def test_columns_that_are_said_to_be_the_demand_are_one_for_each_plant(tmp_path, header):
    rows = [*header, ["Bolt", 400, 600, 2, 2.3], ["Nut", 2000, _, 1.1, 1]]
    path = save(tmp_path / "my.xlsx", {"Tab": rows}, None)
    instance = read(answer(path, question(path), "Lyon | demand", "Graz | demand"))
    wanted = [["Bolt", "Lyon", 400], ["Bolt", "Graz", 600], ["Nut", "Lyon", 2000]]
    assert_holds(instance, {"products": [["product", "plant", "demand"], *wanted]})
    assert least_cost(instance) == pytest.approx(LEAST)


def test_a_missing_rate_comes_with_the_other_questions(tmp_path):
    rows = beside(beside(BIDS, "Currency", "EUR", "EUR", "USD", "USD"), "Tooling", 500)
    message = question(save(tmp_path / "my.xlsx", bids(rows, FX=RATES[:2])))
    assert "USD has no rate" in message
    assert "Tooling | ignore" in message


@pytest.mark.parametrize(
    ("incumbents", "prices", "today"),
    [
        (["Birk", "Acme"], [_, _], 2300 + 2200),
        (["Birk", "Acme"], [2.5, _], 2500 + 2200),
        (["Elm", "Birk"], [2.6, 1.2], 2600 + 2400),
    ],
)
def test_a_current_supplier_gives_todays_plan(tmp_path, incumbents, prices, today):
    rows = beside(beside(TAB, "Current supplier", *incumbents), "Current price", *prices)
    result = satisfice.solve(read(save(tmp_path / "my.xlsx", {"Tab": rows})))
    assert result.baseline["objectives"]["cost"] == pytest.approx(today)
    assert result.plan.objectives["cost"] == pytest.approx(LEAST)


def test_todays_price_beside_a_part_is_in_the_plans_currency(tmp_path):
    parts = beside(beside(PARTS, "Incumbent", "Birk", "Birk"), "Current price", 2, 1)
    offers = beside(BIDS, "Currency", "EUR", "EUR", "USD", "USD")
    path = save(tmp_path / "my.xlsx", {"Parts": parts, "Bids": offers, "FX": RATES})
    assert satisfice.solve(path).baseline["objectives"]["cost"] == pytest.approx(4000)


def test_an_incumbent_must_agree_with_todays_quantities(tmp_path):
    sheets = bids(beside(BIDS, "Current", 1000)) | {"Parts": beside(PARTS, "Incumbent", "Birk")}
    assert "the column current has Acme" in question(save(tmp_path / "my.xlsx", sheets))


@pytest.mark.parametrize("title", ["Distance in km", "Cost per truck"])
def test_lanes_under_a_title_with_another_unit_are_asked_about(tmp_path, title):
    sheets = {
        "Sites": [["Site", "Fixed cost"], ["Ulm", 1000], ["Lyon", 1500]],
        "Customers": [["Customer", "Demand"], ["Bonn", 80], ["Nice", 70]],
        "Lanes": [[title], ["From", "Bonn", "Nice"], ["Ulm", 2, 6], ["Lyon", 5, 1]],
    }
    path = save(tmp_path / "my.xlsx", sheets, None)
    assert least_cost(answer(path, question(path), "ignore")) == pytest.approx(1000 + 160 + 420)
