"""The program still gives the answers that tests/answers records."""

from pathlib import Path

import answers
import pytest


@pytest.mark.parametrize("path", answers.case_files(), ids=lambda p: f"{p.parent.name}/{p.stem}")
def test_the_answers_are_as_recorded(path: Path) -> None:
    if difference := answers.difference(path):
        pytest.fail(
            f"{difference}\n\nThe answers in {path.relative_to(answers.ROOT)} have changed. "
            "If that is meant, run scripts/refresh-answers and review the diff.",
            pytrace=False,
        )


def test_a_changed_answer_shows_and_a_rounding_does_not(tmp_path: Path) -> None:
    path = tmp_path / "cases.txt"
    path.write_text("%language excel\n=SUM(B2:B9\n")
    path.write_text(text := answers.refreshed(path))
    assert answers.difference(path) == ""
    confidence = text.split("\n")[3].split()[0]
    for old, new, shows in [
        (confidence, f"{float(confidence) - 0.01:.2f}", False),
        (confidence, f"{float(confidence) - 0.02:.2f}", True),
        (" safe", "", True),
        ("unclosed-call", "unclosed-bracket", True),
    ]:
        path.write_text(text.replace(old, new))
        assert bool(answers.difference(path)) == shows, new


def test_a_section_adds_to_the_settings_of_its_file(tmp_path: Path) -> None:
    path = tmp_path / "cases.txt"
    path.write_text(
        "%language dax\n%names 'A b': [C: text]\n"
        '## One\n%names D\n%context {"anyField": 1}\n\\"1\\n+2"\n## Two\n3\n'
    )
    one, two = (item.request for item in answers.read(path) if isinstance(item, answers.Case))
    table = {"name": "A b", "kind": "SYMBOL_KIND_TABLE", "members": [{"name": "C", "type": "text"}]}
    assert one["formula"] == "1\n+2"
    assert one["context"] == {"symbols": [table, {"name": "D"}], "anyField": 1}
    assert two == {"formula": "3", "language": "dax", "context": {"symbols": [table]}}
