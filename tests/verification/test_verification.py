"""The reference cases. Each row names its source; `.ci/run` also runs the slower groups."""

import pytest

import kcal
from kcal.specimen.handbook import FORMULAS
from kcal.verification import strips, suite
from kcal.verification.published import TUBES, tube_formula
from kcal.verification.rows import comparison, peer_cases, row


@pytest.mark.slow
@pytest.mark.parametrize("group", ["williams", "inclined", "partly-closed", "compact", "handbook", "ibeam"])
def test_reference_cases(group):
    result = kcal.verify(group)
    assert [case for case in result.cases if case.passed is False] == []
    assert any(case.passed for case in result.cases)
    assert all(bool(case.allowed) != bool(case.reason) for case in result.cases)


def test_the_second_method_matches_the_tables_that_it_overrules_elsewhere():
    for (lam, _), Y in FORMULAS["edge_crack"].points.items():
        assert strips.edge_cracked(lam) == pytest.approx(Y, rel=2e-4)
    for (lam, _), Y in list(FORMULAS["centre_crack"].points.items())[:-1]:
        assert strips.centre_cracked(lam) == pytest.approx(Y, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "margin", "passed"),
    [(2.019, 0, True), (2.021, 0, False), (1.979, 0, False), (1.91, 0.1, True), (1.89, 0.1, False)],
)
def test_a_row_is_judged_on_both_sides_by_its_tolerance_or_its_margin(value, margin, passed):
    judged = row("case", value, 2.0, "exact", 0.01, margin)
    assert (judged.passed, judged.error) == (passed, pytest.approx(value / 2 - 1))


def test_the_tube_formula_of_a_vanishing_crack_is_that_of_a_flat_plate():
    """F tends to 0.14 √1.5 + 0.84, and the formula writes π/2 as 1.6 in the shear stress."""
    tau = 1e5 / (1.6 * 10**3 * (1 - 0.9**4))
    flat = tau * (3.14159 * 1e-9) ** 0.5
    assert tube_formula(10, 1, 1e-6, 100) == pytest.approx(1.0115 * flat, rel=1e-4)


def test_the_tubes_published_K_follow_from_its_formula():
    """Worked out separately from the printed formula 3.30, at M_Q."""
    tubes = [(case["t0"], case["length"], case["kgf_m"]) for case in peer_cases("tube")]
    found = [tube_formula(11.4, t0, length / 2, 9.80665 * M / TUBES[t0][0]) for t0, length, M in tubes]
    assert found == pytest.approx([95.9, 99.8, 111.8, 100.6], abs=0.06)


def test_a_miss_fails_the_command_and_shows_on_the_page(cli, monkeypatch, tmp_path):
    def missed():
        """A miss"""
        yield row("too high", 1.02, 1.0, "exact", 0.01)

    monkeypatch.setitem(suite.CASES, "compact", missed)
    assert cli("verify", "compact", "--out", "page.md").code == 1
    assert "| +2 % |  | 1 % | FAIL |" in (tmp_path / "page.md").read_text()


def test_a_value_that_is_no_number_fails():
    assert row("case", float("nan"), 2.0, "exact", 0.01, 0.1).passed is False


def test_a_comparison_stands_apart_with_its_reason_and_is_not_counted(cli, monkeypatch, tmp_path):
    def mixed():
        """A check and a comparison"""
        yield comparison("far off", 2.0, 1.0, "test", "it is one sample")
        yield row("near", 1.005, 1.0, "exact", 0.01)

    monkeypatch.setitem(suite.CASES, "compact", mixed)
    done = cli("verify", "compact", "--out", "page.md")
    assert done.code == 0
    for text in (done.out, (tmp_path / "page.md").read_text(encoding="utf-8")):
        assert "1 passed, 0 failed; comparisons not counted: 1" in text
        assert text.index("near") < text.index("Not counted, since it is one sample:") < text.index("far off")
    cases = cli("verify", "compact", "--json").json["cases"]
    assert [(case["passed"], case["reason"]) for case in cases] == [(None, "it is one sample"), (True, "")]
