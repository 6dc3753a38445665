"""An app's formulas against its own names and types, as a package and as sources."""

import json

import pytest
from apps import app, component, control, marked, references, screen, write_package, write_sources
from harness import check, lastmile

JOBS = {"Name": "Jobs", "Schema": "*[Title:s, Hours:n, 'Due date':D, Owner:![Mail:s]]"}
START = """Set(varUser, {Name: "", Age: 0}); Set(varUser, Blank()); Set(varCount, 0);
    ClearCollect(colTeams, {Team: "a"}); Collect(colTeams, {Team: "b", Size: 1})""".replace(
    "\n", ""
)


def with_label(formula, property_name="Text", rows=None):
    label = control("lblTry", "label", **{property_name: formula})
    home = screen(
        "Home",
        control("txtName", "text"),
        control("drpTeam", "dropdown", Items="colTeams"),
        control("galTeams", "gallery", control("lblTeam", "label"), Items="Sort(colTeams, Team)"),
        control("galTry", "gallery", label, Items=rows) if rows else label,
        OnVisible="UpdateContext({locOpen: true})",
    )
    other = screen(
        "Other",
        control(
            "btnGo", "button", OnSelect='Navigate(Home, ScreenTransition.None, {locFrom: "x"})'
        ),
    )
    definitions = (
        "Theme = {Ink: Color.Red}; Twice(n: Number): Number = 2 * n; Best = First(colTeams);"
    )
    return app(OnStart=START, Formulas=definitions), home, other


@pytest.fixture(params=["package", "sources"])
def whole(request, tmp_path):
    """Writes an app that lists its data, in either way."""

    def write(*tops):
        if request.param == "package":
            return write_package(tmp_path / "a.msapp", *tops, data=[JOBS], media=["Logo"])
        (tmp_path / "References").mkdir(exist_ok=True)
        for name, part in references([JOBS], ["Logo"]).items():
            (tmp_path / name).write_text(json.dumps(part))
        return write_sources(tmp_path, *tops)

    return write


def test_all_that_exists_is_left_alone(whole):
    formula = """varUser.Name & varCount & locOpen & locFrom & txtName.Text & drpTeam.Selected.Size
        & galTeams.Selected.lblTeam.Text
        & Sum(galTeams.AllItems, Size) & First(Jobs).Owner.Mail & Best.Team
        & Twice(Parent.Width) & Self.Height
        & Logo & App.Width & Other.Name & btnGo.Pressed"""
    assert marked(whole(*with_label(formula.replace("\n", "")))) == []


@pytest.mark.parametrize(
    ("formula", "problem", "fix"),
    [
        ("varUsre.Name", "unknown-name varUsre", "varUser.Name"),
        ("greeting", "unknown-name greeting", None),
        ("Fetch(1)", "unknown-name Fetch", None),
        ("varUser.Nmae", "unknown-member Nmae", "varUser.Name"),
        ("First(colTeams).Szie", "unknown-member Szie", "First(colTeams).Size"),
        ("drpTeam.Selected.Taem", "unknown-member Taem", "drpTeam.Selected.Team"),
        ("Best.Taem", "unknown-member Taem", "Best.Team"),
        ("Sum(Jobs, Huors)", "unknown-name Huors", "Sum(Jobs, Hours)"),
        ("First(Jobs).Owner.Mial", "unknown-member Mial", "First(Jobs).Owner.Mail"),
        ("txtName.Value", "unknown-member Value", "txtName.Text"),
        ("Parent.Widht", "unknown-member Widht", "Parent.Width"),
        ("ThisItem.Team", "unknown-name ThisItem", None),
        ("Theme.Ink", "result-type Theme.Ink", None),
        ("varUser", "result-type varUser", "varUser.Name"),
        ("Twice(1, 2)", "too-many-arguments Twice(1, 2)", None),
        ('Notify("a")', "side-effect Notify", None),
        ('If(varCount = "1", 1)', "comparison-type varCount", None),
    ],
)
def test_what_does_not_exist_is_an_error(whole, formula, problem, fix):
    path = whole(*with_label(formula))
    assert marked(path) == [problem]
    (found,) = check(path)
    assert found["severity"] == "error" and not any(each["safe"] for each in found["fixes"])
    assert fix is None or found["fixes"][0]["formula"] == fix


@pytest.mark.parametrize(
    ("rows", "formula", "problems"),
    [
        ("Jobs", "ThisItem.Title & Hours & ThisItem.IsSelected & Parent.TemplateHeight", []),
        ("Jobs", "ThisItem.Titel", ["unknown-member Titel"]),
        ("Jobs As Job", "Job.Titel", ["unknown-member Titel"]),
        ("galTeams.AllItems", "ThisItem.lblTeam.Text & ThisItem.Taem", ["unknown-member Taem"]),
        ("Choices(Jobs.Title)", "ThisItem.Any & Bare & varGone", ["unknown-name varGone"]),
        ("Gone", "ThisItem.Title", ["unknown-name Gone", "unknown-member Title"]),
    ],
)
def test_a_row_has_the_columns_of_its_items(whole, rows, formula, problems):
    assert marked(whole(*with_label(formula, rows=rows))) == problems


def test_a_row_outside_its_gallery_is_taken_from_what_is_selected(whole):
    (found,) = check(
        whole(
            screen("Home", control("List", "gallery", Items="Jobs", X="ThisItem.Hours")),
            app(OnStart="1"),
        )
    )
    assert found["fixes"][0]["formula"] == "Self.Selected.Hours"


def test_a_gallerys_row_may_be_given_back_to_its_collection(whole):
    formula = "Remove(colTeams, ThisItem); Patch(colTeams, ThisItem, {Size: 2});"
    formula += "Set(varRow, ThisItem); varRow.lblTry.Text"
    assert marked(whole(*with_label(formula, "OnSelect", rows="colTeams"))) == []


def test_a_screens_variable_holds_only_there(whole):
    start, home, _ = with_label("locOpen")
    assert marked(whole(start, home, screen("Other", Fill="If(locOpen, Color.Red)"))) == [
        "unknown-name locOpen"
    ]


@pytest.mark.parametrize(("sees_app", "problems"), [(True, []), (False, ["unknown-name varCount"])])
def test_a_component_sees_the_app_only_if_it_may(whole, sees_app, problems):
    label = control(
        "txtName",
        "label",
        Text="Card.Title & First(Card.Rows).Id & varOwn & varCount",
        OnSelect="Set(varOwn, 1)",
    )
    card = component(
        "Card", {"Title": "Text", "Rows": "Table"}, label, sees_app=sees_app, Rows="Table({Id: 1})"
    )
    instance = control("crdOne", "of:Card", Title="txtName.HintText", Width="First(Self.Rows).Id")
    start, home, other = with_label("crdOne.Title")
    assert (
        marked(whole(start, home | {"children": (*home["children"], instance)}, other, card))
        == problems
    )
    assert "unknown-member Titel" in marked(
        whole(*with_label("crdOne.Titel")[:2], screen("Other", instance), card)
    )


def test_a_type_passes_through_several_names_in_any_order(whole):
    start = app(
        OnStart="Set(c, b.Inner); Set(b, First(a)); ClearCollect(a, {Inner: {Deep: 1}});"
        "Set(own, Patch(own, {X: 1}))"
    )
    assert marked(whole(start, screen("Home", Width="c.Deep + c.Gone + own.Any"))) == [
        "unknown-member Gone"
    ]


def test_a_broken_formula_still_makes_its_names(whole):
    start = app(OnStart='Set(varUser, {Name: "a}); UpdateContext({locOpen: true})')
    found = check(
        whole(
            start, screen("Home", Width="varUser.Age + locOpen", OnVisible="Set(varUser, {Id: 1})")
        )
    )
    assert {each["formula"] for each in found} == {start["properties"]["OnStart"]}


def test_a_missing_name_hinders_no_other_fix(tmp_path):
    folder = write_sources(tmp_path, *with_label("Upper(txtNmae.Text & Vanished.Text & Len(1)"))
    assert lastmile("check", "--fix", "--unsafe-fixes", folder).returncode == 1
    assert "txtName.Text" in (folder / "Src/Home.pa.yaml").read_text()
    assert marked(folder) == ["unknown-name Vanished"]


def test_a_deleted_control_is_not_taken_for_its_brother(tmp_path):
    folder = write_sources(
        tmp_path, app(OnStart="1"), screen("Home", control("Box1", "text"), OnVisible="Reset(Box2)")
    )
    assert "Fixed" not in lastmile("check", "--fix", "--unsafe-fixes", folder).stdout.replace(
        "Fixed 0", ""
    )
    assert marked(folder) == ["unknown-name Box2"]


@pytest.mark.parametrize(
    ("typed", "known", "is_applied"),
    [
        ("varUsr", "varUser", True),
        ("varUserr", "varUser", True),
        ("varuser", "varUser", True),
        ("varAmoumt", "varAmount", True),
        ("varAM", "varPM", False),
        ("varIsValid", "varInValid", False),
        ("varEndDate", "varSendDate", False),
        ("varDate", "varData", False),
        ("varOrders", "varOrder", False),
    ],
)
def test_only_a_slip_of_the_fingers_is_renamed_unasked(tmp_path, typed, known, is_applied):
    home = screen("Home", Width=typed, Height=known)
    (found,) = check(write_sources(tmp_path, app(OnStart=f"Set({known}, 1)"), home))
    assert found["fixes"][0]["formula"] == known
    assert (found["fixes"][0]["confidence"] >= 0.5) == is_applied


def test_variables_of_screens_that_are_chosen_later_do_not_clash(whole):
    go = 'Set(next, Home); Navigate(next, 0, {item: "x"}); Navigate(next, 0, {item: {Id: 1}})'
    assert marked(whole(app(OnStart="1"), screen("Home", OnVisible=go, Width="item.Id"))) == []


def test_a_variable_that_takes_a_name_spoils_no_other_use(whole):
    sets = "Set(colTeams, 1); Set(Theme, 1); Filter(colTeams, Size > 1); Theme.Ink"
    assert marked(whole(*with_label(sets, "OnSelect"))) == []


def test_a_formula_is_named_once(whole):
    assert marked(whole(app(Formulas="a = 1; a = 2;"), screen("Home"))) == ["duplicate-name a"]


def test_an_unknown_control_may_have_rows_at_any_depth(whole):
    box = control("Box", "groupContainer", control("Title", "label", Text="ThisItem.Value"))
    assert marked(whole(app(OnStart="1"), screen("Home", control("List", "fancyList", box)))) == []


def test_references_that_cannot_be_read_are_told(tmp_path):
    write_sources(tmp_path, *with_label("CountRows(Orders)"))
    (tmp_path / "app.msapp").write_text("cut short")
    assert marked(tmp_path / "Src") == ["not-checked App"]


def test_how_variables_are_set(whole):
    sets = 'Set(varCount, 1); Set(varCount, "none");'
    sets += "Set(varUsre, Blank()); Set(varUesr, {Name: varUser.Name})"
    assert marked(whole(*with_label(sets, "OnSelect"))) == [
        'variable-type "none"',
        "misspelt-variable varUesr",
    ]


@pytest.mark.parametrize(
    ("formula", "problems"),
    [
        (
            "Filter(Orders, Team = x).Title; Logo; Office365Users.MyProfile().Mail;"
            "Team; 'State (Orders)'.Open",
            [],
        ),
        (
            "Collect(Orders, {A: 1}); First(Orders).B; Filter(Orders, Total > 1 && colteams)",
            ["unknown-name colteams"],
        ),
        ("varCuont; galTaems.Selected", ["unknown-name varCuont", "unknown-name galTaems"]),
        ("Navigate(Settings); Reset(Notes)", ["unknown-name Settings", "unknown-name Notes"]),
        ("If(isAdmin, Panel.Height + 1)", ["unknown-name isAdmin", "unknown-name Panel"]),
    ],
)
def test_sources_alone_may_use_data_that_they_do_not_list(tmp_path, formula, problems):
    assert marked(write_sources(tmp_path, *with_label(formula, "OnSelect"))) == problems


def test_a_part_of_an_app_has_only_its_slips_reported(tmp_path):
    home = with_label("Navigate(Settings); If(isAdmin, txtNmae.Text)", "OnSelect")[1]
    assert marked(write_sources(tmp_path, home)) == ["unknown-name txtNmae"]
    write_sources(tmp_path, app(OnStart="1"))
    assert len(marked(tmp_path)) == 3
    (tmp_path / "Src/_EditorState.pa.yaml").write_text(
        "EditorState:\n  ScreensOrder:\n    - Home\n    - Settings\n"
    )
    assert marked(tmp_path) == ["unknown-name txtNmae"]


@pytest.mark.parametrize(
    ("its_screen", "problems"), [("Home", ["unknown-name Orders"]), ("Elsewhere", [])]
)
def test_a_package_beside_sources_lends_its_data_if_it_is_the_same_app(
    tmp_path, its_screen, problems
):
    write_sources(tmp_path, *with_label("CountRows(Jobs) + CountRows(Orders)"))
    write_package(tmp_path / "old.msapp", screen(its_screen), data=[JOBS])
    assert marked(tmp_path) == marked(tmp_path / "Src/Home.pa.yaml") == problems
