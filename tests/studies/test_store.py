"""A store that cannot be used gets a clear message, and loses nothing."""

import sqlite3
from contextlib import closing

import pytest

import satisfice
from satisfice.studies.jobs import Outcome
from satisfice.studies.store import FILE, FORMAT, Limits, open_store, read_cells

NONE = Limits(None, None, None)


def fill(store, count):
    cells = [(f"job{k}", {"instance": "i"}, "") for k in range(count)]
    store.begin({"limits": NONE, "machine": {}}, cells)
    for k in range(count):
        store.put(f"job{k}", Outcome("optimal", result='{"least": 0.625}' + " " * 3000), NONE)


def sql(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


def rewritten(change):
    return lambda path: path.write_bytes(change(path.read_bytes()))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: sql(path, f"PRAGMA user_version = {FORMAT + 1}"), "newer satisfice"),
        (lambda path: sql(path, "PRAGMA application_id = 0"), "not a store"),
        (lambda path: sql(path, "DROP TABLE outcomes"), "damaged"),
        (rewritten(lambda data: b"not a database at all" * 100), "damaged"),
        (rewritten(lambda data: data[: len(data) // 2]), "damaged"),
        (rewritten(lambda data: data.replace(b"0.625", b"0.925", 1)), "damaged"),
    ],
)
def test_a_damaged_or_newer_store_is_refused_and_left_alone(lab, spoil, message):
    lab.out.mkdir()
    with open_store(lab.out) as store:
        fill(store, 20)
    spoil(lab.out / FILE)
    before = (lab.out / FILE).read_bytes()
    for use in (lab.cells, lab.run):
        with pytest.raises(satisfice.InputError, match=message):
            use()
    assert (lab.out / FILE).read_bytes() == before


def test_a_full_disk_is_named_and_keeps_what_was_committed(tmp_path):
    with pytest.raises(satisfice.SatisficeError, match="disk full"), open_store(tmp_path) as store:
        store._db.execute("PRAGMA max_page_count = 30")
        fill(store, 100)
    with pytest.warns(satisfice.SatisficeWarning, match="not run yet"):
        cells = read_cells(tmp_path)
    assert len(cells) > 10
    assert {cell["result"]["least"] for cell in cells} == {0.625}


def test_a_store_that_was_killed_at_birth_is_a_new_one(tmp_path):
    (tmp_path / FILE).touch()
    with pytest.raises(satisfice.InputError, match="empty"):
        read_cells(tmp_path)
    with open_store(tmp_path) as store:
        fill(store, 2)
    assert [path.name for path in tmp_path.iterdir()] == [FILE]
    assert len(read_cells(tmp_path)) == 2


def test_reading_makes_no_store(tmp_path):
    with pytest.raises(satisfice.InputError, match="There is no results"):
        read_cells(tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_output_may_not_be_an_input(lab):
    satisfice.export("cnc-network", lab.out)
    with pytest.raises(satisfice.InputError, match="input"):
        lab.run(instances=["out"])
