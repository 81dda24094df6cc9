"""The tables of a supplier ranking."""

from satisfice import Column, Table

_EXPERT = Column("expert", "Who judges.", "name")
_CRITERION = Column("criterion", "What is judged.", "name", refers_to=("criteria.criterion",))

TABLES = (
    Table(
        "criteria",
        "A tree of criteria. Suppliers are rated on its leaves.",
        ("criterion",),
        (
            Column("criterion", "Its name.", "name"),
            Column(
                "parent",
                "The criterion above it; empty at the top.",
                "name",
                required=False,
                refers_to=("criteria.criterion",),
            ),
            Column(
                "direction",
                "Whether a high rating is good (benefit) or bad (cost).",
                "text",
                required=False,
                default="benefit",
                choices=("benefit", "cost"),
            ),
            Column("weight", "Its weight among its siblings, if not compared.", required=False),
        ),
    ),
    Table(
        "comparisons",
        "Best-worst judgements within each group of siblings that has no weights.",
        ("expert", "criterion"),
        (
            _EXPERT,
            _CRITERION,
            Column("best_over", "How far the best sibling outweighs it.", minimum=1, maximum=9),
            Column("over_worst", "How far it outweighs the worst sibling.", minimum=1, maximum=9),
        ),
        required=False,
    ),
    Table(
        "ratings",
        "How well each supplier does on each leaf.",
        ("expert", "supplier", "criterion"),
        (
            _EXPERT,
            Column("supplier", "Who is rated.", "name"),
            _CRITERION,
            Column("rating", "A term, a number, or three or four numbers with spaces.", "text"),
        ),
    ),
    Table(
        "scale",
        "Terms for ratings, in place of the default ones from VP to VG.",
        ("term",),
        (
            Column("term", "A word or an abbreviation.", "name"),
            Column("rating", "A number, or three or four numbers with spaces.", "text"),
        ),
        required=False,
    ),
)
