"""The tables of an order allocation."""

from collections.abc import Iterator

from satisfice import Column, Fault, Instance, Table
from satisfice_plugins.families.checking import ascending, distinct_tiers, matched

_PRODUCT = Column("product", "The product sold.", "name", refers_to=("products.product",))

TABLES = (
    Table(
        "products",
        "What is bought, how much of it is wanted, and how soon.",
        ("product",),
        (
            Column("product", "The product's name.", "name"),
            Column("demand_low", "The smallest total to buy. Satisfaction is 0 here."),
            Column("demand", "The total wanted. Satisfaction is 1 here."),
            Column("demand_high", "The largest total to buy. Satisfaction is 0 here."),
            Column("lead_time_low", "The shortest mean lead time. Satisfaction is 0 here."),
            Column("lead_time", "The mean lead time wanted. Satisfaction is 1 here."),
            Column("lead_time_high", "The longest mean lead time. Satisfaction is 0 here."),
        ),
    ),
    Table(
        "suppliers",
        "Who sells which product. With no row, the supplier does not sell it.",
        ("supplier", "product"),
        (
            Column("supplier", "The supplier's name.", "name"),
            _PRODUCT,
            Column("capacity", "The most units of the product that it can deliver."),
            Column("defect_rate", "The share of its units that are defective.", "rate"),
            Column("late_rate", "The share of its units that arrive late.", "rate"),
            Column(
                "score",
                "Earned on each unit bought; higher is better. Needed unless the setting ranking "
                "gives the scores.",
                required=False,
            ),
        ),
    ),
    Table(
        "prices",
        "Price tiers. A tier's price and lead time apply to the whole order.",
        ("supplier", "product", "min_quantity"),
        (
            Column("supplier", "Who sells it.", "name", refers_to=("suppliers.supplier",)),
            _PRODUCT,
            Column(
                "min_quantity",
                "The smallest order at this price. The tier ends one unit below the next one. "
                "If the first is above 0, it is a minimum order.",
                "integer",
            ),
            Column("price", "The price of one unit."),
            Column("lead_time", "How long an order in this tier takes to arrive."),
        ),
    ),
)

SETTINGS = (
    Column(
        "ranking",
        "A supplier-ranking instance whose scores replace the column score: a built-in name, or "
        "a path from this instance's folder.",
        "text",
        required=False,
    ),
    Column(
        "shortlist",
        "Keep only this many of the ranking's best suppliers.",
        "integer",
        required=False,
        minimum=1,
    ),
)


def check(instance: Instance) -> Iterator[Fault]:
    """Triangles are in order, and every offer has prices and a score."""
    yield from ascending(instance, "products", "demand_low", "demand", "demand_high")
    yield from ascending(instance, "products", "lead_time_low", "lead_time", "lead_time_high")
    for position, product in enumerate(instance.rows("products")):
        if product["demand"] == 0 < product["demand_high"]:
            message = (
                "The mean lead time is taken over demand, so demand must be above 0. To buy "
                "none of a product, set demand_high to 0 as well."
            )
            yield Fault(message, "products", position, "demand")
    yield from distinct_tiers(instance, "min_quantity", "supplier", "product")
    yield from matched(instance, "suppliers", "prices", "supplier", "product")
    if instance.settings.get("ranking"):
        return
    if instance.settings.get("shortlist") is not None:
        yield Fault("A shortlist needs the setting ranking.", column="shortlist")
    for position, offer in enumerate(instance.rows("suppliers")):
        if offer["score"] is None:
            message = "The score is missing. Give one, or name a ranking in the settings."
            yield Fault(message, "suppliers", position, "score")
