"""How packages and sources hold an app: data, templates, versions, and the faults of YAML."""

import json

import pytest
from apps import control, json_of, marked, screen, write_package
from harness import check, lastmile

LABEL = """\
Screens:
  Home:
    Children:
      - Title:
          Control: {}
          Properties:
"""


def source(tmp_path, lines, kind="Label@2.5.1"):
    path = tmp_path / "Home.pa.yaml"
    path.write_text(
        LABEL.format(kind) + "".join(f"            {line}\n" for line in lines.split("\n"))
    )
    return path


@pytest.mark.parametrize(
    ("typed", "problem", "flags", "mended"),
    [
        ("Width: 200", "missing-equals 200", [], "Width: =200"),
        (
            "Width: Parent.Width - 2",
            "missing-equals Parent.Width - 2",
            ["--unsafe-fixes"],
            "Width: =Parent.Width - 2",
        ),
        ("Text: Good day", "missing-equals Good day", ["--unsafe-fixes"], 'Text: ="Good day"'),
        ('Text: "Hello"', "missing-equals Hello", ["--unsafe-fixes"], 'Text: ="Hello"'),
        ("Text: Hello", "missing-equals Hello", ["--unsafe-fixes"], None),
        (
            "Text: |-\n  Upper(x)",
            "missing-equals Upper(x)",
            ["--unsafe-fixes"],
            "Text: |-\n  =Upper(x)",
        ),
        ("Visbile: =false", "unknown-property Visbile", ["--unsafe-fixes"], "Visible: =false"),
        ("Visbile: =false", "unknown-property Visbile", [], None),
        ("Visible: =true\nVisbile: =false", "unknown-property Visbile", ["--unsafe-fixes"], None),
        ("Weight: =1", "unknown-property Weight", ["--unsafe-fixes"], None),
        ("X: 010", "missing-equals 010", [], None),
        (
            "X: =1\nFill: RGBA(0,0,0,1)",
            "missing-equals RGBA(0,0,0,1)",
            ["--unsafe-fixes"],
            "X: =1\nFill: =RGBA(0,0,0,1)",
        ),
        (
            "X: >-\n  =1 // one\n  + 2",
            "yaml-syntax >",
            ["--unsafe-fixes"],
            "X: |-\n  =1 // one\n  + 2",
        ),
        ("X: =1\nX: =2", "duplicate-key X", ["--unsafe-fixes"], None),
        ("X:\u00a0=1", "yaml-syntax \u00a0", [], "X: =1"),
        ("X:\n  # why\n  =Abs(1", "unclosed-call Abs(", [], "X:\n  # why\n  =Abs(1)"),
        ("X: &edge =Abs(1\nY: *edge", "unclosed-call Abs(", [], "X: &edge =Abs(1)\nY: *edge"),
    ],
)
def test_a_property_is_found_wrong_and_mended(tmp_path, typed, problem, flags, mended):
    path = source(tmp_path, typed)
    assert marked(path) == [problem]
    assert lastmile("check", "--fix", *flags, path).returncode == (0 if mended else 1)
    fixed = path.read_bytes()
    assert fixed == source(tmp_path, mended or typed).read_bytes()


@pytest.mark.parametrize(
    ("kind", "problems"),
    [
        ("Label", ["unknown-property Glow", "unknown-property Widht"]),
        ("Label@9.0.0", ["unknown-property Widht"]),
        ("Text@0.0.51", ["unknown-property Widht"]),
        ("Hologram", []),
        ("Lable@2.5.1", ["unknown-control Lable"]),
    ],
)
def test_a_control_is_judged_as_far_as_it_is_known(tmp_path, kind, problems):
    assert marked(source(tmp_path, "Glow: =1\nWidht: =1", kind)) == problems


def test_a_misspelt_type_is_mended_in_either_format(tmp_path):
    new, old = source(tmp_path, "X: =1", "Lable@2.5.1"), tmp_path / "Old.fx.yaml"
    old.write_text("Old As screen:\n    'My title' As lable:\n        X: =1\n")
    assert check("--fix", "--unsafe-fixes", tmp_path) == []
    assert (
        "Control: Label@2.5.1\n" in new.read_text() and "'My title' As label:\n" in old.read_text()
    )


@pytest.mark.parametrize(
    ("more", "problem"),
    [
        ("      - Title:\n          Control: Label\n", "duplicate-name Title"),
        ("      - Other:\n          Properties: {X: =Abs(1}\n", "not-checked Properties"),
        (
            "      - Other:\n          Propreties:\n            X: =1\n",
            "unknown-property Propreties",
        ),
    ],
)
def test_what_would_be_lost_or_passed_over_is_told(tmp_path, more, problem):
    path = source(tmp_path, "X: =1")
    path.write_text(path.read_text() + more)
    assert marked(path) == [problem]


@pytest.mark.parametrize("name", ["App.pa.yaml", "App.fx.yaml"])
def test_text_that_is_no_source_does_not_pass_for_a_clean_one(tmp_path, name):
    (tmp_path / name).write_text("# Nothing yet\n---\n\n")
    assert marked(tmp_path / name) == []
    (tmp_path / name).write_text("\n<p>403 Forbidden</p>\n")
    assert marked(tmp_path / name) == ["not-checked <p>403 Forbidden</p>"]


def test_a_value_may_go_on_below_its_key(tmp_path):
    path = tmp_path / "Card.pa.yaml"
    path.write_text("ComponentDefinitions:\n  Card:\n    Description: Un\n      Note:\u00a0deux\n")
    assert marked(path) == []
    path = source(tmp_path, "X: 5\n  + 3")
    assert marked(path) == ["missing-equals 5 + 3"]
    assert check("--fix", "--unsafe-fixes", path) == []
    assert path.read_text().endswith("X: =5\n              + 3\n")


def test_a_missing_sign_is_shown_with_its_fix(tmp_path):
    path = source(tmp_path, "Width: 200")
    assert "fix: put = before it" in lastmile("check", path).stdout
    assert "put = before it" in lastmile("check", "--diff", path).stdout


def test_yaml_that_may_be_no_apps_is_left_alone(tmp_path):
    path = tmp_path / "stack.yaml"
    path.write_text(text := "Database:\n  Properties:\n    Port: 5432\n    Port: true\n")
    assert (check("--fix", "--unsafe-fixes", path), path.read_text()) == ([], text)


def test_the_old_format_has_no_tabs(tmp_path):
    path = tmp_path / "Home.fx.yaml"
    path.write_text("Home As screen:\n    Title As label:\n\tWidht: =1\n")
    assert marked(path) == ["yaml-syntax \t"]


def test_a_report_with_only_its_data_is_no_success(tmp_path):
    (tmp_path / "data.csv").write_text("a,b\n1,2\n")
    assert check(tmp_path) == []
    (tmp_path / "report.pbix").write_text("")
    done = lastmile("check", tmp_path)
    assert done.returncode == 2 and "passed over 1 .pbix" in done.stderr


def test_the_old_format_has_no_hash_on_a_keys_line(tmp_path):
    path = tmp_path / "Home.fx.yaml"
    path.write_text('Home As screen:\n    Fill: =ColorValue("#fff")\n    X: =Len("#"\n')
    assert check("--fix", path) == []
    assert (
        path.read_text()
        == 'Home As screen:\n    Fill: |-\n      =ColorValue("#fff")\n    X: |-\n      =Len("#")\n'
    )
    path.write_text("Home As screen:\n    X: =1 # why\n")
    assert marked(path) == ["yaml-syntax #"]


def test_a_containers_own_properties_of_a_child_are_read(tmp_path):
    top = json_of(screen("Home", control("Title", "label")))
    top["Children"][0]["DynamicProperties"] = [
        {"Rule": {"Property": "FillPortions", "InvariantScript": "gone"}}
    ]
    path = write_package(tmp_path / "a.msapp", parts={"Controls/1.json": {"TopParent": top}})
    assert [each["place"] for each in check(path)] == ["Title.FillPortions"]


@pytest.mark.parametrize(
    ("from_yaml", "places"), [(False, ["Home.X"]), (True, ["Src/Home.pa.yaml:7"])]
)
def test_a_package_is_read_as_studio_would_open_it(tmp_path, from_yaml, places):
    parts = {
        "packed.json": {"LoadConfiguration": {"LoadFromYaml": from_yaml}},
        "Src/Home.pa.yaml": source(tmp_path, "X: =gone").read_text(),
    }
    path = write_package(tmp_path / "a.msapp", screen("Home", X="gone"), parts=parts)
    assert [each["place"] for each in check(path)] == places


def test_a_packages_template_wins_over_the_pack(tmp_path):
    xml = '<widget><properties><property name="Glow" datatype="Color"/></properties></widget>'
    templates = {
        "References/Templates.json": {
            "UsedTemplates": [{"Name": "label", "Version": "9", "Template": xml}]
        }
    }
    home = screen(
        "Home", control("Title", "label"), Fill="Title.Glow", Width="Title.PaddingTop + Title.Glow"
    )
    path = write_package(tmp_path / "a.msapp", home, parts=templates)
    assert marked(path) == ["unknown-member PaddingTop", "operand-type Title.Glow"]


@pytest.mark.parametrize(
    ("version", "flag", "formula", "problem"),
    [
        ("1.346", "", "Align.Left = Center", "unknown-name Center"),
        (
            "1.326",
            "supportcolumnnamesasidentifiers",
            'CountRows(ShowColumns([1], "Value"))',
            'quoted-column "Value"',
        ),
        (
            "1.326",
            "consistentreturnschemafortabularfunctions",
            'First(Split("a", "")).Result',
            "unknown-member Result",
        ),
        ("1.326", "primaryoutputpropertycoerciondeprecated", "Upper(Box)", "argument-type Box"),
    ],
)
def test_the_version_is_the_apps_own(tmp_path, version, flag, formula, problem):
    home = screen("Home", control("Box", "text"), control("Title", "label", Text=formula))
    assert (
        marked(
            write_package(
                tmp_path / "a.msapp", home, parts={"Header.json": {"DocVersion": "1.326"}}
            )
        )
        == []
    )
    newer = {
        "Header.json": {"DocVersion": version},
        "Properties.json": {"AppPreviewFlagsMap": {flag: True}},
    }
    assert marked(write_package(tmp_path / "a.msapp", home, parts=newer)) == [problem]


def test_choices_of_lists_and_of_dataverse_have_their_types(tmp_path):
    columns = {"Kind0": {"type": "object", "properties": {"Value": {"type": "string"}}}}
    data = [
        {
            "Name": "Tasks",
            "ConnectedDataSourceInfoNameMapping": {"Kind0": "Kind"},
            "DataEntityMetadataJson": {
                "a": json.dumps({"schema": {"items": {"properties": columns}}})
            },
        },
        {"Name": "Rooms", "NativeCDSDataSourceInfoNameMapping": {"cr_state": "State"}},
        {
            "Type": "OptionSetInfo",
            "Name": "cr_room_state",
            "DisplayName": "State (Rooms)",
            "OptionSetInfoNameMapping": {"0": "Free"},
            "OptionSetReference": {
                "a": {
                    "OptionSetReferenceEntityName": "Rooms",
                    "OptionSetReferenceColumnName": "cr_state",
                }
            },
        },
    ]
    home = screen("Home", X='CountIf(Tasks, Kind = "a")', Y='CountIf(Rooms, State = "Free")')
    assert [
        each["fixes"][0]["formula"]
        for each in check(write_package(tmp_path / "a.msapp", home, data=data))
    ] == [
        'CountIf(Tasks, Kind.Value = "a")',
        "CountIf(Rooms, State = 'State (Rooms)'.Free)",
    ]
