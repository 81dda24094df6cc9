"""Order allocation with quantity discounts: the model of Lo, Liou, Wang and Tsai."""

from satisfice import Family
from satisfice_plugins.families.order_allocation import generator, model, plan, schema, shortlist

FAMILY = Family(
    description=(
        "Whole units of each product from each supplier, with price tiers. Objectives: cost, "
        "lateness, defects and score; demand and lead time are soft."
    ),
    tables=schema.TABLES,
    settings=schema.SETTINGS,
    check=schema.check,
    link=shortlist.link,
    build=model.build,
    generate=generator.generate,
    generated_rows=generator.rows,
    present=plan.present,
)
