import pytest

from tests.tables.shop import OFFERS, SUPPLIERS, assert_clean, column, folder, load, refusal

FORMS = {
    "clean": lambda t: t,
    "semicolons": lambda t: t.replace(",", ";"),
    "tabs": lambda t: t.replace(",", "\t"),
    "bars": lambda t: t.replace(",", "|"),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "sep line": lambda t: "sep=;\n" + t.replace(",", ";"),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "doubled cr": lambda t: t.replace("\n", "\r\r\n"),
    "no last line ending": str.rstrip,
    "title": lambda t: "Supplier list, 2024; draft\nsupplier,all\n\n" + t,
    "blank rows": lambda t: "\n" + t.replace("\n", "\n,,,\n  \n"),
    "blank trailing columns": lambda t: t.replace("\n", ",,,\n"),
    "blank first column": lambda t: "," + t.replace("\n", "\n,"),
    "extra column": lambda t: t.replace("\n", ",remark\n"),
    "stray spaces": lambda t: " " + t.replace(",", " ,\xa0 ").replace("\n", " \n"),
    "all quoted": lambda t: '"' + t.strip().replace(",", '", "').replace("\n", '"\n"') + '"',
    "header case": lambda t: t.replace("supplier", "SUPPLIER").replace(
        "defect_rate", "Defect Rate"
    ),
    "currency in header": lambda t: t.replace("price", "Price (EUR)"),
    "other order": lambda t: "\n".join(",".join(r.split(",")[::-1]) for r in t.split()),
    "remark": lambda t: t + "# checked in May\n",
    "header again": lambda t: t + t.split()[0],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(tmp_path, form):
    change = FORMS[form]
    assert_clean(load(folder(tmp_path, suppliers=change(SUPPLIERS), offers=change(OFFERS))))


def test_file_names_may_have_any_case_and_spaces(tmp_path):
    folder(tmp_path)
    (tmp_path / "suppliers.csv").rename(tmp_path / "Suppliers .CSV")
    (tmp_path / "offers.csv").rename(tmp_path / "OFFERS.txt")
    (tmp_path / "instance.toml").rename(tmp_path / "Instance.TOML")
    (tmp_path / "._offers.csv").write_bytes(b"\0\5")
    assert_clean(load(tmp_path))


def test_names_that_look_like_something_else_stay_names(tmp_path):
    names = ["007", "7", "1E5", "NA", "null", "TRUE", "1.50", "2024-01-01", "#3", "'t Hof", "-"]
    rows = "".join(f"{name},1\n" for name in names)
    offers = 'supplier,period,price\n="007",1,1\n'
    instance = load(folder(tmp_path, suppliers="supplier,capacity\n" + rows, offers=offers))
    assert column(instance, "suppliers", "supplier") == names
    assert column(instance, "offers", "supplier") == ["007"]


def test_an_accent_is_the_same_however_it_is_composed(tmp_path):
    suppliers, offers = SUPPLIERS.replace("Acme", "Acmé"), OFFERS.replace("Acme", "Acme\u0301")
    instance = load(folder(tmp_path, suppliers=suppliers, offers=offers))
    assert column(instance, "offers", "supplier")[0] == "Acmé"


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("Yes", "NO"),
        ("y", "n"),
        ("TRUE", "false"),
        ("1", "0"),
        ("x", ""),
        ("ja", "nein"),
        ("oui", "non"),
    ],
)
def test_yes_and_no_in_their_usual_spellings(tmp_path, yes, no):
    text = SUPPLIERS.replace(",yes", f",{yes}").replace(",no\n", f",{no}\n")
    assert_clean(load(folder(tmp_path, suppliers=text)))


@pytest.mark.parametrize(
    "text",
    [
        "supplier,capacity\nAcme,1,250\nBolt,300\n",
        "supplier,capacity,,\nAcme,1,250,,\nBolt,300,,\n",
        "supplier,capacity,\nAcme,1,250\nBolt,300,\n",
        "supplier,capacity,note\nAcme,1,250,\nBolt,300,\nCog,1,\n",
        "supplier,capacity,note,who\nAcme,1,250,,\nBolt,300,,\n",
    ],
)
def test_an_unquoted_thousands_separator_is_not_read_as_one(tmp_path, text):
    assert "suppliers.csv, row 2: the row has" in refusal(folder(tmp_path, suppliers=text))


@pytest.mark.parametrize("last", ["Cog,1,\n", 'Cog,1,5" bolts"\n'])
def test_a_stray_quote_does_not_swallow_rows(tmp_path, last):
    text = 'supplier,capacity,note\nAcme,1,"big\nBolt,2,\n' + last
    message = refusal(folder(tmp_path, suppliers=text))
    assert "suppliers.csv, row 2" in message
    assert "quotation mark" in message


def test_a_note_may_run_over_several_lines(tmp_path):
    text = 'supplier,capacity,note\nAcme,1,"late in\nMay, June, July"\nBolt,2,\n'
    assert column(load(folder(tmp_path, suppliers=text)), "suppliers", "capacity") == [1, 2]
