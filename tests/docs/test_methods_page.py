import satisfice


def test_the_page_on_methods_is_current(pytestconfig):
    script = satisfice.run_file(pytestconfig.rootpath / "docs/update_methods.py")
    assert script.PAGE.read_text(encoding="utf-8") == script.page(), "run docs/update_methods.py"
