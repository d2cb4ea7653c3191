"""Outcomes that drivers send, on a real server."""

import pytest
from board_days import CAPACITY, ORDERS, Day


@pytest.fixture
def day(server):
    return Day(server, ORDERS, CAPACITY).search("afresh")


def reporter(day):
    """For the route of A, with its customers in order."""
    route = day.find("A")[0]
    driver = day.driver(route)
    return (lambda **body: driver("POST", "/api/driver/reports", **body)), [visit.customer for visit in route.visits]


def planned_again(day, now):
    day.search("news", now=now).change("history/accept").raise_for_status()
    return day.plan


def test_a_failure_reaches_the_plan_with_its_note(day):
    report, names = reporter(day)
    assert (
        "Failed at 08:50: gate locked"
        in report(customer=names[0], outcome="failed", time="08:50", note="gate locked").text
    )
    (entry,) = planned_again(day, "08:55").unserved
    assert entry.reason == "the visit failed at 08:50 (gate locked)"
    assert "done failed" in day.screen("plan")


def test_a_report_needs_no_time_and_may_have_amounts(day):
    report, names = reporter(day)
    report(customer=names[0], delivery=1).raise_for_status()
    assert [entry.delivery for entry in planned_again(day, "08:55").unserved] == [2]


def test_a_report_can_be_withdrawn_after_planning_again(day):
    report, names = reporter(day)
    report(customer=names[0], time="08:50")
    planned_again(day, "08:55")
    report(customer=names[0], time=None).raise_for_status()
    planned_again(day, "08:56")
    assert day.find(names[0])[2].stage != "done"


def test_a_second_try_has_a_report_of_its_own(day):
    report, names = reporter(day)
    report(customer=names[0], outcome="retry", time="08:50")
    planned_again(day, "08:52")
    for name in names[1:]:
        report(customer=name, outcome="done")
    report(customer=names[0], outcome="done").raise_for_status()
    plan = planned_again(day, "12:00")
    assert [v.outcome for r in plan.routes for v in r.visits if v.customer == names[0]] == ["failed", "done"]


def test_a_stop_that_was_passed_over_is_not_assumed_later(day):
    report, names = reporter(day)
    report(customer=names[1], time="09:00")
    assert [entry.customer for entry in planned_again(day, "16:00").unserved if entry.customer != names[0]] == []
    assert day.find(names[0])[2].stage != "done"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"time": "999:00"}, "the time cannot be"),
        ({"time": "08:50", "delivery": 50}, "cannot have delivered 50"),
        ({"outcome": "partial"}, "needs the delivery or the pickup"),
        ({"outcome": "failed", "delivery": 1}, "moves nothing"),
        ({}, "needs a time or an outcome"),
    ],
)
def test_what_cannot_be_true_is_refused_and_not_stored(day, body, message):
    report, names = reporter(day)
    answer = report(customer=names[0], **body)
    assert answer.status_code == 422
    assert message in answer.text
    assert "Drivers are reporting" not in day.screen("plan")
