"""Periods that differ stay different, and one period is one however often it is named."""

import io
import json
from datetime import date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ebids_lib as eb

BERLIN_FILE = Path(__file__).parents[1] / "fixtures" / "agent_v3_berlin.json"  # c6232c5 wrote it
BERLIN_HOURS = pd.date_range("2026-03-01", periods=2, freq="h", tz="Europe/Berlin")
ZONES = ["Europe/Berlin", "Europe/London", "UTC", "America/New_York", "Asia/Kolkata", None]
EVES = [
    "2026-02-28",
    "2026-03-28",
    "2026-10-24",
    "2026-10-31",
]  # clocks change after the last three
pytestmark = pytest.mark.filterwarnings("error")


def new():
    return eb.Agent(eb.TopTwoIDS(), ["old", "new"])


def two_periods(periods, *counts):
    agent = new()
    for period, (old, other) in zip(periods, counts, strict=True):
        for arm, (successes, trials) in ("old", old), ("new", other):
            agent.update(arm, successes=successes, trials=trials, period=period)
    return agent


def test_an_hour_after_midnight_survives_a_reload_also_from_a_release_s_file(tmp_path):
    agent = two_periods(BERLIN_HOURS, [(1500, 10_000), (100, 1000)], [(550, 1000), (4500, 10_000)])
    agent.save(tmp_path / "agent.json")
    for twin in eb.Agent.load(tmp_path / "agent.json"), eb.Agent.load(BERLIN_FILE):
        assert_frame_equal(twin.log, agent.log)
        assert twin.best() == agent.best() == ("old", 0, True, "new")
        for hour in BERLIN_HOURS:
            twin.update("old", 0, period=hour)
        assert twin.log["in_period"].nunique() == 2
    written = [row["period"] for row in json.loads(BERLIN_FILE.read_text())["log"]]
    assert agent.log["in_period"].tolist() == written


def test_the_end_of_a_slot_is_no_time_zone():
    slots = ["2026-03-01 14:00-16:00", "2026-03-02 02:00-04:00"]
    agent = two_periods(slots, [(900, 9000), (110, 1000)], [(20, 1000), (270, 9000)])
    assert agent.log["in_period"].unique().tolist() == slots and agent.best().arm == "new"


# Each of these makes periods that all differ, and gives each as a list of its spellings.


def moments(rng):
    start = pd.Timestamp(f"{rng.choice(EVES)} 22:00", tz=ZONES[rng.integers(len(ZONES))])
    for moment in pd.date_range(start, periods=20, freq="30min"):
        spellings = [moment, moment.to_pydatetime(), str(moment), moment.isoformat()]
        if moment.tz is None:
            spellings += [moment.to_datetime64(), pd.Period(moment, "min")]
        elif moment.time() != time():  # midnight stands for its day
            spellings += [moment.tz_convert("UTC"), f"{moment.tz_convert('UTC'):%FT%TZ}"]
        yield spellings
    for nanoseconds in 1, 2:
        moment = pd.Timestamp("2025-01-01") + pd.Timedelta(nanoseconds)
        yield [moment, str(moment), moment.to_datetime64()]


def days(rng):
    for day in (date(2024, 1, 1) + timedelta(int(k)) for k in rng.choice(300, 3, replace=False)):
        yield [day, f" {day}", f"{day} 00:00", pd.Timestamp(day), np.datetime64(day)]


def slots(rng):
    form = rng.choice(
        ["{:02}:00-{:02}:00", "{:02}-{:02}", "{:02}:00:00-{:02}:00:00", "{:02}.{:02}"]
    )
    for day in 1, 2:
        for hour in range(0, 22, 2):
            yield [f"2023-03-0{day} {form.format(hour, hour + 2)}"]


def lengths(rng):
    for hours in 24, int(rng.integers(1, 24)), int(rng.integers(25, 999)):
        length = pd.Timedelta(hours=hours)
        yield [length, str(length), timedelta(hours=hours), np.timedelta64(hours, "h")]
    yield [np.timedelta64(100, "D"), timedelta(100)]


def numbers(rng):
    for k in rng.choice(50, 3, replace=False).tolist():
        yield [k, float(k), np.int16(k), str(k), f"{k}.0"]
        yield [k + 0.5, str(k + 0.5)]
        yield [(2026, k), (2026.0, float(k)), [np.int64(2026), k], f"(2026, {k})"]
    yield from ([2026.1, "2026.1"], ["2026.10"], ["2026-13-01 10:00"], ["Monday", "Monday "])


@pytest.mark.parametrize("seed", range(12))
def test_periods_keep_their_identity_on_every_path(seed, tmp_path):
    rng = np.random.default_rng(seed)
    periods = [each for kind in (moments, days, slots, lengths, numbers) for each in kind(rng)]
    named = [(k, spelling) for k, spellings in enumerate(periods) for spelling in spellings]
    identities, spellings = zip(*(named[k] for k in rng.permutation(len(named))), strict=True)

    agent = eb.Agent(eb.LinTS(), ["old", "new"], 1)  # which does not refit at each period
    for spelling in spellings:
        agent.update("old", 0.5, period=spelling)
    stored = agent.log["in_period"].tolist()
    assert len(set(stored)) == len(set(zip(identities, stored, strict=True))) == len(periods)

    agent.save(tmp_path / "agent.json")
    assert eb.Agent.load(tmp_path / "agent.json").log["in_period"].tolist() == stored
    table = agent.log.assign(in_period=pd.Series(spellings, dtype=object))
    dicts = [{"arm": "old", "reward": 0.5, "period": period} for period in (*spellings, *stored)]
    from_text = pd.read_csv(io.StringIO(agent.log.to_csv(index=False)))
    again = new()
    for log in agent.log, from_text, table, dicts:
        again.warm_start(log)
    assert again.log["in_period"].tolist() == 5 * stored


def test_the_hour_that_comes_twice_in_autumn_is_two_periods():
    hours = [datetime(2026, 10, 25, 2, tzinfo=ZoneInfo("Europe/Berlin"), fold=k) for k in (0, 1)]
    agent = new()
    agent.warm_start(
        pd.DataFrame({"arm": "old", "reward": 1, "hour": pd.Series(hours, dtype=object)}),
        period="hour",
    )
    assert agent.log["in_period"].nunique() == 2
