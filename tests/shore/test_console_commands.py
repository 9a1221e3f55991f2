"""The console never says more of a command than it knows."""

from playwright.sync_api import expect

from tests.console import button, eventually, ship_row
from tests.shore.post import sign
from vaarweg.shore.commands import ANSWER_WITHIN_S


def send(page, label="Stop"):
    sign(page)
    button(page.locator("#commands"), label).click()
    button(dialog := page.locator("#confirm"), label).click()
    return dialog


def test_a_command_on_a_slow_link_cannot_be_cancelled_and_is_unknown_until_the_ship_answers(post):
    page, held = post.with_anna_selected(), []
    page.route("**/commands", lambda route: held.append(route))
    dialog, last = send(page), page.locator("#last-command")
    expect(dialog).to_contain_text("Closing this does not take the command back.")
    expect(button(dialog, "Cancel")).to_have_count(0)
    page.keyboard.press("Escape")
    expect(last).to_contain_text("by Watch 1. Unknown: It is on its way")
    eventually(page, lambda: held)
    held[0].continue_()
    expect(last).to_contain_text("Unknown: Sent, waiting")
    post.hear(after_s=ANSWER_WITHIN_S + 1, mode="safe_stop")
    expect(last).to_contain_text("has not answered, but may have obeyed. The ship now reports: safe stop.")
    expect(page.locator("#alarms .badge")).to_have_text("Alarm")  # and not "cleared"
    post.answer(True, "Stopping.")
    expect(last).to_contain_text("Accepted: Stopping.")
    button(page, "Log").click()
    expect(page.locator("#log-rows .badge")).to_have_text(["Accepted"])


def test_a_failure_after_the_dialog_closed_stays_with_its_own_command(post):
    post.screens.expected += ["net::ERR_", "429"]
    page, held = post.with_anna_selected(), []
    page.route("**/commands", lambda route: held.append(route))
    dialog, last = send(page), page.locator("#last-command")
    button(dialog, "Close").click()
    button(page, "Hand back").click()
    eventually(page, lambda: held)
    held.pop().abort()
    expect(last).to_contain_text("Unknown: The station does not answer. It may have been sent.")
    expect(page.locator("#confirm-error")).to_be_empty()
    button(dialog, "Hand back").click()
    eventually(page, lambda: held)
    held.pop().fulfill(status=429, json={"error": "Too many commands at once."})
    expect(page.locator("#confirm-error")).to_have_text("Not sent: Too many commands at once.")
    button(dialog, "Cancel").click()
    button(page, "Log").click()
    expect(page.locator("#log-rows .badge")).to_have_text(["Not sent", "Unknown"])


def test_a_refusal_has_one_verdict(post):
    page = post.with_anna_selected()
    for count, (answer, shown) in enumerate(
        [("Refused: it has expired.", "Refused: It has expired."), ("Not stopped: no.", "Not stopped: no.")]
    ):
        send(page)
        eventually(page, lambda count=count: len(post.commands()) > count)
        post.answer(False, answer)
        expect(page.locator("#last-command")).to_contain_text(f"by Watch 1. {shown}")
    button(page, "Log").click()
    expect(page.locator("#log-rows tr").last).to_contain_text("RefusedIt has expired.")


def test_no_stop_is_promised_without_a_throttle_and_no_command_offered_with_a_wrong_key(post):
    page = post.with_anna_selected(takes=["stop", "hand_back"])  # as the first release tells it
    expect(page.locator("#commands button")).to_have_text(["Alert crew", "Hand back"])
    send(page, "Alert crew")
    expect(page.locator("#consequence")).to_contain_text("no throttle on this ship, and cannot stop it")
    post.answer(True, "Stopping.")
    expect(page.locator("#last-command")).to_contain_text("Only the crew can stop this ship.")
    post.hear(mode="safe_stop", has_throttle=False, station_key=post.public_key)
    expect(ship_row(page, "Anna")).to_contain_text("Crew must stop it")
    expect(page.locator("#ship")).to_contain_text("PlanThe crew must stop it")
    expect(button(page, "Hand back")).to_be_enabled()

    post.hear(has_throttle=True, station_key="A" * 43 + "=")
    expect(ship_row(page, "Anna")).to_contain_text("Wrong key")
    expect(button(page, "Stop")).to_be_disabled()
    for place in "#commands-note", "#alarms":
        expect(page.locator(place)).to_contain_text("Correct public_key")


def test_the_log_says_what_it_leaves_out_and_loses_nothing_when_the_link_drops(post):
    post.screens.expected += ["net::ERR_", "WebSocket"]
    post.log_commands(230)
    page = post.open()
    button(page, "Log").click()
    rows, note = page.locator("#log-rows tr"), page.locator("#log-note")
    expect(note).to_have_text("These are the latest 200. Older commands are not shown.")
    expect(note).to_be_in_viewport()
    button(page, "Show older").click()
    expect(note).to_have_text("All commands are shown: 230.")
    post.stage.leave()
    expect(note).to_contain_text("may be incomplete")
    post.start(port=int(post.url.rpartition(":")[2]))
    expect(note).to_have_text("All commands are shown: 230.")
    expect(rows).to_have_count(230)
    expect(rows.last).to_contain_text("Ship 0")
