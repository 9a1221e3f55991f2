"""Logging in to the console, and the whole of it over HTTPS."""

from playwright.sync_api import expect

from tests.console import button, ship_row
from tests.reports import alarm
from tests.shore.post import log_in
from tests.wiring import until
from vaarweg.config.certificates import set_up_fleet


def test_over_https_an_operator_logs_in_stops_a_ship_and_learns_why_the_session_ended(unstarted, tmp_path):
    post, keys = unstarted, tmp_path / "keys"
    set_up_fleet(keys, "127.0.0.1", 8883, [])
    post.add_account("operator")
    post.start(tls={"cert_file": keys / "broker.crt", "key_file": keys / "broker.key"})
    post.screens.expected.append("status of 401")
    post.hear(alarms=[alarm()])
    page, sockets = post.open(ignore_https_errors=True), []  # Chromium does not know the fleet's authority
    page.on("websocket", lambda socket: sockets.append(socket.url))
    log_in(page, "operator", "not the password")
    expect(page.locator("#login .error")).to_have_text("The name or the password is wrong.")
    log_in(page, "operator")
    ship_row(page, "Anna").click()
    button(page, "Stop").click()
    button(page.locator("#confirm"), "Stop").click()
    post.answer(True, "Stopping.")
    expect(page.locator("#last-command")).to_contain_text("by operator. Accepted: Stopping.")
    button(page, "Acknowledge").click()
    expect(page.locator("#alarms")).to_contain_text("acknowledged by operator")
    (cookie,) = page.context.cookies()
    assert cookie["name"].startswith("__Host-") and cookie["secure"] and cookie["httpOnly"]
    assert page.url.startswith("https://") and sockets == [f"{post.url.replace('https', 'wss')}/api/live"]

    post.add_account("operator", "quite another password")
    expect(page.locator("#login .error")).to_contain_text("the session has ended")
    # A TLS connection ends only once the browser has let go of it, and the station's loop must see that.
    page.context.close()
    post.stage.leave()
    post.stage.run(until(lambda: all(each.is_closing() for each in post.stage.loop._transports.values())))


def test_a_login_whose_cookie_is_not_kept_says_so(unstarted):
    post = unstarted
    post.add_account("operator")
    post.start()
    post.screens.expected.append("status of 401")
    page = post.open()

    def without_cookie(route):
        answer = route.fetch()
        page.context.clear_cookies()
        route.fulfill(status=answer.status, json=answer.json())

    page.route("**/login", without_cookie)
    log_in(page, "operator")
    expect(page.locator("#login .error")).to_contain_text("The password is right, but this browser did not")


def test_a_station_that_refuses_the_page_is_not_said_to_be_out_of_reach(post):
    post.screens.expected.append("status of 403")
    page = post.open()
    page.route(
        "**/api/**", lambda route: route.continue_(headers=route.request.headers | {"x-real-ip": "::1"})
    )
    page.reload()
    expect(page.locator("#outage")).to_contain_text("The station refuses this page.")
    expect(page.locator("#outage")).to_contain_text("proxy")
