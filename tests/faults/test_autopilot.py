from tests.faults.rig import alarms, on_trial, oncoming
from vaarweg.interfaces.nmea import sentences
from vaarweg.onboard.events import Mode


async def is_handed_back(trial, reason):
    assert trial.status.mode is Mode.ADVISORY
    assert reason in alarms(trial)["handed_back"]
    await trial.sail(3)
    assert trial.gear.order_at(trial.now_s()).heading is None


@on_trial
async def test_an_autopilot_that_cannot_be_reached_hands_back_the_helm_for_good(trial):
    async with trial.under_way():
        await trial.sail(3)
        await trial.autopilot.close()
        await trial.sail(2)
        await is_handed_back(trial, "takes no orders")
        await trial.autopilot.open(trial.autopilot.port)
        await trial.sail(5)
        assert (trial.status.mode, trial.status.cannot_engage) == (Mode.ADVISORY, [])


@on_trial
async def test_an_autopilot_that_refuses_hands_back_the_helm(trial):
    async with trial.under_way():
        trial.gear.take_over(trial.now_s())
        trial.autopilot.send([sentences.htd(True, None, 0.0)])
        await trial.sail(1)
        await is_handed_back(trial, "someone has taken the helm")


@on_trial
async def test_an_autopilot_that_takes_orders_and_does_not_turn_is_noticed_before_the_meeting(trial):
    async with trial.under_way():
        trial.gear.take_over(trial.now_s())  # and nothing says so
        other = oncoming(trial, 900)
        for _ in range(150):
            await trial.sail(1)
            if trial.status.mode is not Mode.ENGAGED:
                break
        assert other.position(trial.now_s()).north_m - trial.ship.state.position.north_m > 250
        await is_handed_back(trial, "does not turn as ordered")
