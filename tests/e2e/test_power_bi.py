"""`lastmile check` on Power BI models: TMDL folders, .bim and .dax files."""

import json
import re
import shutil

import pytest
from harness import ROOT, lastmile

ORDERS = "definition/tables/Orders.tmdl"


def found(*paths):
    done = lastmile("check", "--format", "json", *paths)
    assert not done.stderr
    problems = map(json.loads, done.stdout.splitlines())
    return [f"{each['path'].split('/')[-1]}:{each['place']} {each['code']}" for each in problems]


def fix(*paths):
    done = lastmile("check", "--fix", "--unsafe-fixes", *paths)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout


def replace(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


@pytest.fixture
def model(tmp_path):
    """The example, mended."""
    folder = shutil.copytree(ROOT / "examples/Shop.SemanticModel", tmp_path / "Shop.SemanticModel")
    replace(folder / ORDERS, "Items[Price]", "RELATED(Items[Price])")
    replace(folder / ORDERS, "Reveune", "Revenue")
    replace(folder / "definition/relationships.tmdl", "Cdoe", "Code")
    return folder


def test_the_example_is_found_wrong_and_mended(model, tmp_path):
    assert found(model) == []
    copy = shutil.copytree(ROOT / "examples/Shop.SemanticModel", tmp_path / "copy")
    assert found(copy) == [
        "relationships.tmdl:3:18 missing-column",
        "Orders.tmdl:7:27 column-of-other-table",
        "Orders.tmdl:11:35 unknown-name",
    ]
    assert "Fixed 1," in lastmile("check", "--fix", copy).stdout
    fix(copy)
    for file in model.rglob("*.*"):
        assert (copy / file.relative_to(model)).read_bytes() == file.read_bytes()


@pytest.mark.parametrize(
    ("file", "old", "new", "problem"),
    [
        ("definition/roles/North.tmdl", "[Region]", "[Regoin]", "4:27 unknown-name"),
        ("definition/tables/Items.tmdl", "Items[Price]", "Items[Prcie]", "13:24 unknown-member"),
        ("definition/tables/Items.tmdl", "DATATABLE", "DATATALBE", "17:12 unknown-function"),
        ("definition/relationships.tmdl", "Orders.", "Odrers.", "2:14 missing-column"),
        ("definition/relationships.tmdl", "'Item Code'", "ItemCode", "2:21 missing-column"),
        ("DAXQueries/Bands.dax", "[Revenue]", "[Revneue]", "2:42 unknown-name"),
        (ORDERS, "\t\t\t)\n", "\t\t)\n", "8:1 tmdl-syntax"),
        (ORDERS, "\t\t\tSUMX", "\t\tSUMX", "5:1 tmdl-syntax"),
        (ORDERS, "\t\t\t    Orders,", " " * 16 + "Orders,", "6:1 tmdl-syntax"),
        (ORDERS, "\t\tformatString", "\t\t\tformatString", "9:1 tmdl-syntax"),
        (ORDERS, "\t\tdataType: int64", "\tdataType: int64", "18:1 tmdl-syntax"),
        (ORDERS, "\tcolumn Quantity", "column Quantity", "17:1 tmdl-syntax"),
        (ORDERS, "\tcolumn Quantity", "    column Quantity", "17:1 tmdl-syntax"),
        (
            ORDERS,
            "\tcolumn Region\n\t\tdataType: string\n\t\tsourceColumn",
            "column Region\n\tdataType: string\n\tsourceColumn",
            "21:1 tmdl-syntax",
        ),
    ],
)
@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_one_file_is_checked_with_its_model_and_mended_to_the_byte(
    model, file, old, new, problem, encoding, end
):
    path = model / file
    right = path.read_text()
    path.write_text(right.replace(old, new, 1), encoding, newline=end)
    assert found(path) == [f"{path.name}:{problem}"]
    fix(path)
    assert path.read_bytes() == right.replace("\n", end).encode(encoding)


@pytest.mark.parametrize("indent", ["  ", "    "])
def test_spaces_indent_as_well_as_tabs(model, indent):
    for path in model.rglob("*.tmdl"):
        path.write_text(path.read_text().replace("\t", indent))
    replace(model / ORDERS, "[Quantity]", "[Quanttiy]")
    assert [each.split()[1] for each in found(model)] == ["unknown-member"]


def test_each_place_of_an_expression_is_read_and_power_query_is_not(model):
    (model / "definition/more.tmdl").write_text(
        """\
function 'Shop.Tax' = (net: NUMERIC, rate: DOUBLE = 0.2) => net * rate * [Wrong1]

expression Server = "a" meta [IsParameterQuery = true]

table Time
	calculationGroup
		noSelectionExpression =
				[Wrong2]

			formatStringDefinition =
					[Wrong3]

		calculationItem Taxed = ```
	SELECTEDMEASURE()
			+ [Wrong4]
				```

		calculationItem Gross = Shop.Tax(SELECTEDMEASURE()) + Shop.Tax(1, 2)

	column Name

table Orders
	measure Late = [Revenue]
		detailRowsDefinition = FILTER(Orders, [Wrong5])
		kpi
			targetExpression = [Wrong6]
		someNewerFlag
		someNewerObject Name
			setting: 1
"""
    )
    report = lastmile("check", model).stdout
    assert re.findall(r"error: '\[Wrong(\d)", report) == list("23456")
    assert "Found 5 errors and 0 warnings" in report


def test_no_name_is_unknown_where_the_model_is_not_all_there(model, tmp_path):
    replace(model / ORDERS, "[Revenue]", "[Profit]")
    assert found(model) == ["Orders.tmdl:11:35 unknown-name"]
    assert found(shutil.copy(model / ORDERS, tmp_path)) == []
    (model / "TMDLScripts").mkdir()
    script = model / "TMDLScripts/New.tmdl"
    script.write_text("createOrReplace\n\n\tref table Orders\n\n\t\tmeasure New = ABS([Other]\n")
    assert found(script) == ["New.tmdl:5:17 unclosed-call"]

    items = model / "definition/tables/Items.tmdl"
    items.write_bytes(b"table\0\0\0 Items")
    assert found(model / ORDERS) == []
    # A table that the model lists may have the measure, unless that is a slip for another.
    items.unlink()
    assert found(model / "definition") == []
    replace(model / ORDERS, "[Profit]", "[Reveune]")
    assert found(model / "definition") == ["Orders.tmdl:11:35 unknown-name"]


def test_a_fence_that_is_not_closed_hides_nothing_after_it(model):
    replace(model / ORDERS, "Revenue =", "Revenue = ```")
    assert found(model) == ["Orders.tmdl:4:1 tmdl-syntax"]


def bim(expression, to_column="Day"):
    orders = {
        "name": "Orders",
        "columns": [{"name": "Day"}, {"name": "Größe 😀", "dataType": "string"}],
        "measures": [{"name": "Big", "expression": expression}],
    }
    days = {"name": "Days", "columns": [{"name": "Day"}]}
    join = {"fromTable": "Orders", "fromColumn": "Day", "toTable": "Days", "toColumn": to_column}
    return {"model": {"tables": [orders, days], "relationships": [join]}}


@pytest.mark.parametrize("as_lines", [False, True])
@pytest.mark.parametrize(("encoding", "escapes"), [("utf-16", False), ("utf-8", True)])
def test_a_bim_keeps_its_lines_and_escapes(tmp_path, as_lines, encoding, escapes):
    def saved(text, to_column):
        model = bim(text.split("\n") if as_lines else text, to_column)
        return json.dumps(model, indent=2, ensure_ascii=escapes).encode(encoding)

    right = 'CALCULATE(\n\n\tCOUNTROWS(Orders), // "\\\n\tOrders[Größe 😀] = "1")'
    path = tmp_path / "model.bim"
    path.write_bytes(saved(right.replace('"1")', "1").replace("(Orders", "(Odrers"), "Dya"))
    fix(path)
    assert path.read_bytes() == saved(right, "Day")


def test_what_is_no_model_is_named(tmp_path):
    path = tmp_path / "model.bim"
    path.write_text('{"model": {\n  "tables": []\n  "roles": []}}')
    assert found(path) == ["model.bim:3:9 json-syntax"]
    for text, cause in [("<Batch/>", "compatibility level"), ("[1]", 'has no "model"')]:
        path.write_text(text)
        assert cause in lastmile("check", path).stderr
    (tmp_path / "Sales.pbix").write_text("PK")
    assert "as a project" in lastmile("check", tmp_path / "Sales.pbix").stderr


def test_a_dax_file_has_the_model_beside_it_if_there_is_one(tmp_path):
    path = tmp_path / "q.dax"
    path.write_text("EVALUATE Days\n\n// Again\nDEFINE VAR a = 1\nEVALUATE TOPN(a, Dyas);\n")
    assert found(path) == []
    (tmp_path / "model.bim").write_text(json.dumps(bim("1")))
    assert found(path) == ["q.dax:5:18 unknown-name"]


def test_a_dax_file_may_list_definitions(tmp_path):
    path = tmp_path / "measures.dax"
    right = "Net (m) =\nVAR a = 1\nRETURN\na = 1\n\n// Twice\n[B] := ABS([A])\n\n"
    right += "T[C] = IF(\n[B] = 1, 2)\n"
    path.write_text(right.replace("[A])", "[A]"))
    assert found(path) == ["measures.dax:7:8 unclosed-call"]
    fix(path)
    assert path.read_text() == right


def test_a_list_of_definitions_excuses_its_own_names_and_not_the_models(model):
    (model / "new.dax").write_text("Tax = [Revenue] * 0.2\nGross = [Revenue] + [Tax]\n")
    replace(model / ORDERS, "[Revenue]", "[Gross]")
    assert found(model) == ["Orders.tmdl:11:35 unknown-name"]


def test_the_hook_takes_a_models_files():
    pattern = re.search(r"files: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())[1]
    assert all(re.search(pattern, name) for name in ("a/b.tmdl", "Model.BIM", "q.dax"))
