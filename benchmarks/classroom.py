"""Thirty sessions on one server, on loopback: python -m benchmarks.classroom [--runs 5] [--minutes 0.5]

Each session speaks Streamlit's own protocol, as a browser tab does, so that thirty browsers don't take the
server's cores. Every round, all of them change the window and the seed on /growing at the same
moment, or in every other round within two seconds. A shared machine's speed drifts, so each run has
a baseline of its own, timed just before it.
"""

import argparse
import asyncio
import heapq
import json
import struct
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

import texsynth as ts
from benchmarks.summary import median_and_range
from tests.serving import running_app
from texsynth.core.runs import usable_cores
from texsynth.gallery.exhibits import gallery_pixels

SESSIONS = 30
ROUND_SECONDS = 15
DIFFERENT_ROUNDS = 12  # more pictures than the server's cache holds, so that every request is real work


@dataclass
class Waits:
    """One run's 95th-percentile waits, in seconds."""

    measured: float
    work_alone: float


def settings_for(session: int, number: int) -> tuple[int, int]:
    window = 7 + 2 * ((session + number) % 6)
    seed = 1 + session + SESSIONS * (number % DIFFERENT_ROUNDS)
    return window, seed


def reference(settings: tuple[int, int]) -> tuple[np.ndarray, float]:
    """The right picture, and how long it takes with every core doing the same and no server."""
    began = time.monotonic()
    window, seed = settings
    image = ts.grow(gallery_pixels("brick_wall"), 192, window, seed=seed).image
    return image, time.monotonic() - began


class Session:
    def __init__(self, socket) -> None:
        self.socket, self.widgets, self.query, self.page, self.errors = socket, {}, "", "", 0

    async def show(self, settings: tuple[int, int] | None) -> np.ndarray:
        """Change the settings, and wait for the finished output."""
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.page_script_hash, state.query_string = "growing", self.page, self.query
        if settings is not None:
            window, seed = settings
            slider = state.widget_states.widgets.add(id=self.widgets["Window size"])
            slider.double_array_value.data.append(window)
            # The seed has no widget while Advanced is closed, so it goes in the address.
            state.query_string = urlencode(dict(parse_qsl(self.query), window=window, seed=seed))
        await self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await asyncio.wait_for(self.socket.recv(), 120))
            element = reply.delta.new_element
            kind = element.WhichOneof("type")
            if reply.HasField("page_info_changed"):
                self.query = reply.page_info_changed.query_string
            elif reply.HasField("navigation"):
                self.page = reply.navigation.page_script_hash
            elif kind == "slider":
                self.widgets[element.slider.label] = element.slider.id
            elif kind in ("alert", "exception"):
                self.errors += 1
            elif kind == "bidi_component" and element.bidi_component.id.endswith("stage_main"):
                stage = element.bidi_component.bytes
            elif (
                reply.HasField("script_finished")
                and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            ):
                return output_in(stage)


def output_in(stage: bytes) -> np.ndarray:
    """See Payload in texsynth/ui/views/components.py."""
    (length,) = struct.unpack_from("<I", stage, 8)
    start, size = json.loads(stage[12 : 12 + length])["panels"][1]["image"]
    return ts.load_image(stage[12 + length + start :][:size])


def ideal_waits(arrivals: np.ndarray, work: list[float]) -> list[float]:
    """The waits in a queue that does nothing but the work, in order of arrival, on all cores."""
    free, waits = [0.0] * usable_cores(), []
    for at in np.argsort(arrivals):
        end = max(heapq.heappop(free), arrivals[at]) + work[at]
        heapq.heappush(free, end)
        waits.append(end - arrivals[at])
    return waits


def references(rounds: range) -> dict[tuple[int, int], tuple[np.ndarray, float]]:
    wanted = sorted({settings_for(at, number) for at in range(SESSIONS) for number in rounds})
    with ThreadPoolExecutor(usable_cores()) as pool:
        return dict(zip(wanted, pool.map(reference, wanted), strict=True))


def wait_until_idle(server: psutil.Process) -> None:
    while server.cpu_percent(interval=0.5) > 10:
        pass


async def run_once(sessions: list[Session], server: psutil.Process, rounds: range) -> Waits:
    await asyncio.to_thread(wait_until_idle, server)  # its warming up and its guesses would slow the baseline
    before = time.process_time()
    expected = await asyncio.to_thread(references, rounds)
    work_for_one, serving = (time.process_time() - before) / len(expected), 0.0
    random = np.random.default_rng(rounds.start)

    async def change(session: Session, delay: float, settings: tuple[int, int]) -> tuple[float, bool]:
        await asyncio.sleep(delay)
        began = time.monotonic()
        image = await session.show(settings)
        return time.monotonic() - began, not np.array_equal(image, expected[settings][0])

    results, ideal, megabytes = [], [], []
    for number in rounds:
        spread_seconds = 2 if number % 2 else 0
        delays = spread_seconds * random.random(SESSIONS)
        asked = [settings_for(at, number) for at in range(SESSIONS)]
        next_round = time.monotonic() + ROUND_SECONDS
        serving -= sum(server.cpu_times()[:2])
        results += await asyncio.gather(*map(change, sessions, delays, asked))
        serving += sum(server.cpu_times()[:2])
        await asyncio.sleep(next_round - time.monotonic())
        ideal += ideal_waits(delays, [expected[each][1] for each in asked])
        megabytes.append(round(server.memory_info().rss / 1e6))

    seconds, is_wrong = np.transpose(results)
    waits = Waits(measured=np.percentile(seconds, 95), work_alone=np.percentile(ideal, 95))
    print(
        f"{len(results)} requests, {is_wrong.sum():.0f} wrong pictures: "
        f"95th-percentile wait {waits.measured:.1f} s, the work alone {waits.work_alone:.1f} s, "
        f"{waits.measured / waits.work_alone:.2f}×"
    )
    print(f"  the server's processor time, over the work's: {serving / len(results) / work_for_one:.2f}×")
    print("  server MB after each round:", *megabytes)
    return waits


async def run_class(address: str, server: psutil.Process, runs: int, rounds: int) -> list[Waits]:
    url = address.replace("http", "ws") + "/_stcore/stream"
    sessions = [
        Session(await connect(url, max_size=None, proxy=None, compression=None, ping_interval=None))
        for _ in range(SESSIONS)
    ]
    await asyncio.gather(*(session.show(None) for session in sessions))
    waits = []
    for run in range(runs):
        waits.append(await run_once(sessions, server, range(run * rounds, (run + 1) * rounds)))
    print("Errors on the pages:", sum(session.errors for session in sessions))
    return waits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--minutes", type=float, default=0.5, help="the length of each run")
    options = parser.parse_args()
    rounds = max(2, round(options.minutes * 60 / ROUND_SECONDS))
    reference(settings_for(0, 0))  # loads the kernels
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with running_app(log) as (address, process):
            runs = asyncio.run(run_class(address, psutil.Process(process.pid), options.runs, rounds))
        print("Tracebacks in the server's log:", log.read_text().count("Traceback"))
    print("Wait:", median_and_range([run.measured for run in runs], " s"))
    print("The work alone:", median_and_range([run.work_alone for run in runs], " s"))
    print("Ratio:", median_and_range([run.measured / run.work_alone for run in runs], "×"))


if __name__ == "__main__":
    main()
