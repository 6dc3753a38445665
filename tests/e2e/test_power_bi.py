"""`lastmile check` on Power BI models: TMDL folders, .bim and .dax files."""

import json
import re
import shutil
import time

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


def problems_in(path):
    done = lastmile("check", "--format", "json", path)
    assert not done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def applied(problem):
    """What --unsafe-fixes would make of it."""
    return next((each["formula"] for each in problem["fixes"] if each["confidence"] >= 0.5), None)


def add_measures(model, measures):
    path = model / "definition/tables/More.tmdl"
    lines = [f"\tmeasure '{name}' = {text}\n" for name, text in measures.items()]
    path.write_text("table More\n\tcolumn Key\n" + "".join(lines))
    return path


def test_a_list_of_definitions_is_judged_with_its_own_names(model):
    add_measures(model, {"Trial": "1"})
    path = model / "new.dax"
    right = """Trail = 2
E = SUM(Orders[Quantity]) + [Trail]
Orders = COUNTROWS(Orders) + [Orders]
Twice = Orders[Quantity] * 2
MEASURE Orders[F] = SUM(Orders[Twice]) + [G H]
MEASURE G H = SUMX('Top Items', [Score]) + [F]
'Top Items' = ADDCOLUMNS(Items, "Score", 1)
"""
    path.write_text(right)
    assert found(model) == []
    for old, new in [("E = SUM", "E = SUMM"), ("[Orders]\n", "[Orders])\n"), ("y] *", "yy] *")]:
        path.write_text(right.replace(old, new, 1))
        assert len(found(model)) == 1
        fix(path)
        assert path.read_text() == right
    path.write_text("Mine = 2\nD = ABS([Mine]\n")
    assert found(path) == ["new.dax:2:5 unclosed-call"]


def test_no_rename_in_a_dax_file_is_safe(model):
    add_measures(model, {"Trial": "1"})
    (model / "a.dax").write_text("Trail = 1\n")
    (model / "b.dax").write_text("[Trail] + 1\n")
    assert found(model) == found(model / "b.dax") == []
    (model / "a.dax").unlink()
    [alone] = problems_in(model / "b.dax")
    assert (applied(alone), alone["fixes"][0]["safe"]) == ("[Trial] + 1", False)


@pytest.mark.parametrize(
    ("typed", "known", "is_slip"),
    [
        ("Sales CY", "Sales PY", False),
        ("Sales MTD", "Sales YTD", False),
        ("Sales YTD", "Sales PYTD", False),
        ("Orders %", "Orders #", False),
        ("Margin", "Margin %", False),
        ("Max Counter Value", "Min Counter Value", False),
        ("Users 90d", "Users 30d", False),
        ("Query Time", "Query Size", False),
        ("Net Cost", "Net Post", False),
        ("Net Csot", "Net Cost", True),
        ("Ne tCost", "Net Cost", True),
        ("NetCost", "Net Cost", True),
        ("Net Cst", "Net Cost", True),
        ("Net Cos", "Net Cost", True),
        ("Net Cosst", "Net Cost", True),
        ("Net Cpst", "Net Cost", True),
        ("Net Coset", "Net Cost", True),
    ],
)
def test_a_missing_measure_is_replaced_only_where_it_is_mistyped(model, typed, known, is_slip):
    [problem] = problems_in(add_measures(model, {known: "1", "User": f"[{typed}] * 2"}))
    assert applied(problem) == (f"[{known}] * 2" if is_slip else None)


def test_nothing_is_offered_inside_itself(model):
    path = add_measures(model, {"Total Costs": "[Total Cost]", "Margin": "Margin * 2"})
    with path.open("a") as file:
        file.write("\tcolumn Doubled = More[Double] * 2\n")
        file.write("\tcolumn MonthName\n\t\tsortByColumn: MonthNam\n")
        file.write("\tmeasure Quantity = SUM(Orders[Quantiy])\n")
    fixes = [[each["formula"] for each in problem["fixes"]] for problem in problems_in(path)]
    assert fixes == [[], [], [], [], ["SUM(Orders[Quantity])"]]


@pytest.mark.parametrize(
    ("typed", "fixed"),
    [
        ("SUMX(Orders, Items[Price])", "SUMX(Orders, RELATED(Items[Price]))"),
        ("SUMX(Items, Orders[Quantity])", None),
        ("SUMX(More, Items[Price])", None),
        ("SUM(Orders[Price])", "SUM(Items[Price])"),
        ("SUM(More[Price])", None),
        ("MAX(Orders[Code])", None),
        ("MAX(Code)", None),
        ("DISTINCTCOUNT(Orders[Quantity] & Orders[Region])", None),
        ('SUMX(ADDCOLUMNS(Items, "NetSum", 2 * [Net Sum]), 1)', None),
        ('SUMX(ADDCOLUMNS(Items, "Cut", 2), [Cutt])', 'SUMX(ADDCOLUMNS(Items, "Cut", 2), [Cut])'),
        ("[Revenue] != 1", "[Revenue] <> 1"),
    ],
)
def test_a_fix_that_guesses_at_the_model_is_not_applied(model, typed, fixed):
    path = add_measures(model, {"New": typed})
    replace(path, "column Key", "column Code")
    [problem] = problems_in(path)
    assert applied(problem) == fixed


@pytest.mark.parametrize(
    ("key", "value", "from_orders", "from_days"),
    [
        ("name", "a", True, False),
        ("isActive", False, False, False),
        ("toCardinality", "many", False, False),
        ("fromCardinality", "one", True, True),
    ],
)
def test_related_follows_a_relationship_to_its_one_side(
    model, tmp_path, key, value, from_orders, from_days
):
    def offers(path):
        [problem] = problems_in(path)
        return applied(problem) is not None

    path = tmp_path / "model.bim"
    for text, wanted in [("Orders, Days[Day]", from_orders), ("Days, Orders[Day]", from_days)]:
        whole = bim(f"MAXX({text})")
        whole["model"]["relationships"][0][key] = value
        path.write_text(json.dumps(whole))
        assert offers(path) == wanted
    replace(model / "definition/relationships.tmdl", "\tfromC", f"\t{key}: {value}\n\tfromC")
    assert offers(add_measures(model, {"New": "SUMX(Orders, Items[Price])"})) == from_orders
    assert offers(add_measures(model, {"New": "SUMX(Items, Orders[Quantity])"})) == from_days


def test_columns_that_are_out_of_sight_may_be_like_the_models(model):
    (model / "definition/functions.tmdl").write_text('function Mk = () => ROW("Contact", 1)\n')
    known = {"Contract": "1", "Data Type": "1"}
    info = 'COUNTROWS(FILTER(INFO.VIEW.COLUMNS(), [DataType] = "x"))'
    assert found(add_measures(model, known | {"A": "SUMX(Mk(), [Contact])", "B": info})) == []
    for slip in ("Contarct", "DataT ype"):
        [problem] = problems_in(add_measures(model, known | {"A": f"SUMX(Mk(), [{slip}])"}))
        assert problem["code"] == "unknown-name"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("SUM(Orders[Quantity] * 2)", "Use SUMX(Orders, Orders[Quantity] * 2)"),
        ("COUNTROWS(Orders[Region])", "must be a table"),
        ('CALCULATE([Revenue], Orders[Region] NOT IN {"a", "b"})', "before the whole test"),
    ],
)
def test_a_message_fits_its_mistake(model, typed, said):
    [problem] = problems_in(add_measures(model, {"New": typed}))
    assert problem["message"].endswith(said)


def test_a_measure_has_a_name_of_its_own_and_cannot_need_itself(model):
    measures = {"revenue": "1", "Key": "1", "A": "[B] + 1", "B": "More[A]", "C": "[A]", "D": "[D]"}
    # None of these uses itself.
    measures |= {
        "Price": "SUMX(Items, [Price])",
        "E": 'SUMX(ADDCOLUMNS(Items, "E", 1), [E]) // [E]',
        "Value": "SUMX({1, 2}, [Value])",
        "F": "NAMEOF([F])",
    }
    assert found(add_measures(model, measures)) == [
        "More.tmdl:3:10 duplicate-name",
        "More.tmdl:4:10 duplicate-name",
        "More.tmdl:5:10 circular-reference",
        "More.tmdl:6:10 circular-reference",
        "More.tmdl:8:10 circular-reference",
    ]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("formatString", "formatStrng", "unknown-property"),
        ("dataType: int64", "dataType: integer", "tmdl-syntax"),
        ("dataType: string", "dataType: strng", "tmdl-syntax"),
        ("measure 'Average Order'", "measure Average Order", "tmdl-syntax"),
    ],
)
def test_a_word_of_tmdl_is_mended(model, old, new, code):
    right = (model / ORDERS).read_text()
    replace(model / ORDERS, old, new)
    assert [each["code"] for each in problems_in(model)] == [code]
    fix(model)
    assert (model / ORDERS).read_text() == right


def test_time_follows_the_size_of_a_model_whose_tables_share_a_column(tmp_path):
    def seconds(count):
        table = "table T{0}\n\tcolumn Id\n\tmeasure M{0} = SUM(T{0}[Id]) + SUMX(T{0}, [Id])\n"
        last = "table Last\n\tcolumn Amount\n\tmeasure Wrong = SUM(Last[Amuont])\n"
        text = "model Model\n" + "".join(map(table.format, range(count))) + last
        (tmp_path / "model.tmdl").write_text(text)
        start = time.monotonic()
        assert [applied(each) for each in problems_in(tmp_path)] == ["SUM(Last[Amount])"]
        return time.monotonic() - start

    assert seconds(40_000) < 30 * seconds(4_000)


def test_the_hook_takes_a_models_files():
    pattern = re.search(r"files: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())[1]
    assert all(re.search(pattern, name) for name in ("a/b.tmdl", "Model.BIM", "q.dax"))
