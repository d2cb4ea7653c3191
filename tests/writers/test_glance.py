"""What the writers show of several days."""

import io

import openpyxl
import pytest
import sdvrp_rs as sd
from helpers import on_a_line, quick

WEEK = on_a_line(
    {"days": ["Mon", "Wed"], "frequency": 2, "delivery": 3},
    {"days": ["Wed"], "x": 20, "delivery": 4},
    days=["Mon", "Tue", "Wed"],
    van={"fixed_cost": 5},
)


@pytest.fixture(scope="module")
def plan():
    return quick(WEEK)


def test_the_summary_opens_with_each_days_figures_and_each_customers_days(plan):
    assert [" ".join(line.split()) for line in str(plan).splitlines()[:10]] == [
        "The week at a glance",
        "day routes visits delivered picked up distance time cost",
        "Mon 1 1 3 0 20 20 25",
        "Tue 0 0 0 0 0 0 0",
        "Wed 1 2 7 0 40 40 45",
        "all days 2 3 10 0 60 60 70",
        "",
        "Each customer's days",
        "A: Mon, Wed",
        "B: Wed",
    ]


def test_visits_on_several_days_are_no_split(plan):
    assert "Split customers" not in str(plan)


def test_parts_on_several_days_are_a_split():
    instance = on_a_line({"delivery": 20}, days=["Mon", "Tue"], van={"count": 1}, rules=sd.Rules(split_days=True))
    assert "A: route 1 on Mon, deliver 10; route 2 on Tue, deliver 10" in str(quick(instance))


def test_the_workbook_has_each_vehicles_hours(plan):
    plan.write(content := io.BytesIO(), format="xlsx")
    assert list(openpyxl.load_workbook(content)["Vehicle hours"].values)[1][1:] == (20, "", 40, 60)


def test_a_plot_has_a_map_for_each_day(plan):
    assert [axes.get_title() for axes in plan.plot().axes] == ["Mon", "Tue", "Wed"]


def test_the_report_shows_one_day_at_a_time_and_prints_all(plan, browser, tmp_path):
    def shown(selector):
        return [own.get_attribute("data-route") for own in page.locator(selector).all() if own.is_visible()]

    plan.write(tmp_path / "week.html")
    page = browser.new_page()
    page.goto((tmp_path / "week.html").as_uri())
    assert shown("#map [data-route], .sheet") == ["1", "1"]
    page.click("#days >> text=Wed")
    assert shown("#map [data-route], .sheet") == ["2", "2"]
    page.click("#customer-days [data-to-route='1']")
    assert shown("#map [data-route], .sheet") == ["1", "1"]
    page.click("#clear")
    page.emulate_media(media="print")
    assert shown(".sheet") == ["1", "2"]


def test_leftovers_need_one_day(plan):
    with pytest.raises(sd.InputError, match="leftovers ends one day"):
        sd.leftovers(WEEK, plan)
