"""What the chart says, and how it is used."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from playwright.async_api import expect

from tests.support.browser import in_chart, rows_of
from tests.support.dashboard import live, plan_of, stage_named
from yardplan.planning.methods import plan_stage

pytestmark = [pytest.mark.browser, pytest.mark.asyncio(loop_scope="module")]

HOUR = timedelta(hours=1)


async def totals_of(page, block):
    return await page.locator(f"[aria-label='Bowl {block}'] text").all_text_contents()


async def test_bars_stand_under_their_times_in_their_engines_rows(page, show):
    plan = plan_of("medium-00")
    await show(plan)
    boxes = await page.eval_on_selector_all(
        ".job .bar",
        """bars => bars.map(bar => [JSON.parse(bar.parentNode.dataset.train)[1], bar.closest(".row").ariaLabel,
                                    bar.getBBox().x, bar.getBBox().x + bar.getBBox().width])""",
    )
    eleven, two = [
        float(await page.locator(f".axis-window text:text-is('{t}')").get_attribute("x")) for t in ("23:00", "02:00")
    ]

    def x(time):
        return pytest.approx(eleven + (two - eleven) * (time - plan.start - HOUR) / (3 * HOUR), abs=2.5)

    rows = {"B1": "Break-up B1 · H1", "B2": "Break-up B2 · H1"}
    jobs = [*plan.breakup, *plan.makeup]
    assert sorted(boxes) == [
        [job.train, rows.get(job.engine, f"Make-up {job.engine}"), x(job.start), x(job.end)]
        for job in sorted(jobs, key=lambda job: job.train)
    ]
    await expect(page.locator(".plot .pause")).to_have_count(5)
    await expect(page.locator(".plot .withdrawn .mark-withdrawn")).to_have_count(len(plan.withdrawn))
    await expect(page.locator(".plot .wait")).to_have_count(sum(job.wait_min > 0 for job in jobs))


async def test_the_bowl_counts_wagons_in_at_a_break_ups_end_and_out_at_a_make_ups_start(page, show):
    await show(plan_of("paper"))
    assert await totals_of(page, 1) == ["0", "30", "0", "17", "0", "20", "0", "15", "27", "35", "0"]
    assert await totals_of(page, 5) == ["0", "2", "7", "26", "0"]
    assert (await totals_of(page, "all blocks"))[-1] == "20"


async def test_started_work_has_its_own_sign_and_its_wagons_have_left_the_bowl(page, show):
    plan = plan_of("paper")
    first, second, *rest = plan.makeup
    await show(live(plan, makeup=(replace(first, status="finished"), replace(second, status="started"), *rest)))
    await expect(in_chart(page, "makeup", first.train).locator(".mark-finished")).to_be_visible()
    await expect(in_chart(page, "makeup", second.train).locator(".mark-started")).to_be_visible()
    assert (await totals_of(page, 1))[:3] == ["0", "30", "47"]


async def test_wagons_that_a_started_make_up_has_do_not_enter_the_bowl_again(page, show):
    plan = plan_of("paper")
    first, *rest = plan.breakup
    await show(live(plan, breakup=(replace(first, already_taken=(replace(first.consist[0], wagons=3),)), *rest)))
    assert (await totals_of(page, "all blocks"))[-1] == "17"


async def test_choosing_a_train_shows_where_its_wagons_come_from_or_go(page, show):
    await show(plan_of("paper"))
    details = page.get_by_role("complementary")
    await in_chart(page, "makeup", "22303").click()
    await expect(details.locator("li")).to_have_text(["3/21 from 22203 ×21", "4/14 from 22203 ×11 32302 ×3"])
    await expect(page.locator(".flow")).to_have_count(3)
    assert sorted(await page.locator(".on-count").all_text_contents()) == ["11", "21", "3"]

    await details.get_by_role("button", name="32302").click()
    await expect(details.locator("li")).to_have_text(["1/17 to 22204 ×17", "2/18 to 22204 ×18", "4/3 to 22303 ×3"])
    await page.locator("#breakup-plan").get_by_role("button", name="22209").click()
    await expect(details.locator("li")).to_have_text(["7/20 left in the bowl ×20"])
    await expect(page.locator(".on-count")).to_have_text(["20"])
    await in_chart(page, "withdrawn", "twelfth").click()
    await expect(details).to_contain_text("lacks 15 wagons")
    await expect(details.locator(".advice")).to_contain_text("delay of up to two hours")


async def test_the_chart_is_one_tab_stop_and_the_arrows_reach_every_train(page, show):
    await show(plan_of("paper"))
    await page.get_by_role("button", name="Zoom in").focus()
    for key, row, train in [
        ("Tab", "arrival", "22302"),
        ("ArrowRight", "arrival", "22201"),
        ("ArrowDown", "breakup", "22302"),
        ("End", "breakup", "22209"),
        ("ArrowDown", "makeup", "46005"),
        ("Enter", "makeup", "46005"),
    ]:
        await page.keyboard.press(key)
        await expect(in_chart(page, row, train)).to_be_focused()
    await expect(page.get_by_role("complementary").get_by_role("heading")).to_have_text("46005")
    await page.keyboard.press("Escape")
    await expect(page.get_by_role("complementary")).to_have_count(0)
    await page.keyboard.press("Tab")
    await expect(page.locator("#withdrawals")).to_be_focused()


@pytest.mark.parametrize(
    ("zone", "first", "last"),
    [
        ("Asia/Kathmandu", "07:15", "10:00"),
        ("-03:30", "22:00", "00:45"),
        ("utc+8", "09:30", "12:15"),
        ("UTC", "01:30", "04:15"),
        ("A/Zone_Newer_Than_The_Browser", "09:30", "12:15"),
    ],
)
async def test_times_are_in_the_yards_zone(page, show, zone, first, last):
    await show(replace(plan_of("paper"), timezone=zone))
    rows = await rows_of(page, "breakup-plan")
    assert (rows[0][3], rows[-1][3]) == (first, last)


async def test_the_axis_follows_a_change_to_summer_time(page, show):
    start = datetime.fromisoformat("2026-03-29T00:30+01:00")
    empty = replace(stage_named("paper"), inbound=(), outbound=(), timezone="Europe/Berlin")
    await show(plan_stage(replace(empty, start=start, end=start + 3 * HOUR), "lnsa"))
    hours = await page.locator(".axis-window text.name:not(.on-flag)").all_text_contents()
    assert hours == ["00:00", "01:00", "03:00", "04:00"]


async def test_one_number_on_two_days_and_both_sides_is_three_trains(page, show):
    plan = plan_of("paper")
    today, tomorrow = plan.start.date(), plan.start.date() + timedelta(days=1)
    twins = [replace(job, train="7", run_date=day) for job, day in zip(plan.breakup, (today, tomorrow), strict=False)]
    await show(replace(plan, breakup=tuple(twins), makeup=(replace(plan.makeup[0], train="7", run_date=today),)))
    await in_chart(page, "breakup", "7").last.click()
    await expect(page.locator(".job")).to_have_count(3)
    await expect(page.locator(".job.chosen")).to_have_count(1)
    await expect(page.get_by_role("complementary")).to_contain_text(f"Inbound · {tomorrow}")
