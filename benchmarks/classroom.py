"""Thirty sessions on one server, on loopback: python -m benchmarks.classroom [--minutes 10]

Each session speaks Streamlit's own protocol, as a browser tab does, so that thirty browsers don't take the
server's cores. Every round, all of them change the window and the seed on /growing at the same
moment, or in every other round within two seconds.
"""

import argparse
import asyncio
import heapq
import json
import struct
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

import texsynth as ts
from tests.browser.driving import running_app
from texsynth.core.runs import usable_cores
from texsynth.gallery.exhibits import gallery_pixels

SESSIONS = 30
ROUND_SECONDS = 15
DIFFERENT_ROUNDS = 12  # more pictures than the server's cache holds, so that every request is real work


def settings_for(session: int, number: int) -> tuple[int, int]:
    return 7 + 2 * ((session + number) % 6), 1 + session + SESSIONS * (number % DIFFERENT_ROUNDS)


def reference(settings: tuple[int, int]) -> tuple[np.ndarray, float]:
    """The right picture, and how long it takes with every core doing the same and no server."""
    began = time.monotonic()
    image = ts.grow(gallery_pixels("brick_wall"), 192, settings[0], seed=settings[1]).image
    return image, time.monotonic() - began


class Session:
    def __init__(self, socket) -> None:
        self.socket, self.widgets, self.query, self.page, self.errors = socket, {}, "", "", 0

    async def show(self, settings: tuple[int, int] | None) -> np.ndarray:
        """Move the widgets, and wait for the finished output."""
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.page_script_hash, state.query_string = "growing", self.page, self.query
        if settings is not None:
            state.widget_states.widgets.add(id=self.widgets["Window size"]).double_array_value.data.append(
                settings[0]
            )
            state.widget_states.widgets.add(id=self.widgets["Seed"], double_value=settings[1])
        await self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await asyncio.wait_for(self.socket.recv(), 120))
            element = reply.delta.new_element
            kind = element.WhichOneof("type")
            if reply.HasField("page_info_changed"):
                self.query = reply.page_info_changed.query_string
            elif reply.HasField("navigation"):
                self.page = reply.navigation.page_script_hash
            elif kind in ("slider", "number_input"):
                self.widgets[getattr(element, kind).label] = getattr(element, kind).id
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


async def run_class(address: str, server: psutil.Process, rounds: int, expected: dict) -> None:
    url, random = address.replace("http", "ws") + "/_stcore/stream", np.random.default_rng(0)
    sessions = [
        Session(await connect(url, max_size=None, proxy=None, compression=None, ping_interval=None))
        for _ in range(SESSIONS)
    ]
    await asyncio.gather(*(session.show(None) for session in sessions))
    await asyncio.sleep(5)

    async def change(session: Session, delay: float, settings: tuple[int, int]) -> tuple[float, bool]:
        await asyncio.sleep(delay)
        began = time.monotonic()
        image = await session.show(settings)
        return time.monotonic() - began, not np.array_equal(image, expected[settings][0])

    results, ideal, megabytes = [], [], []
    for number in range(rounds):
        delays, asked = (
            2 * (number % 2) * random.random(SESSIONS),
            [settings_for(at, number) for at in range(SESSIONS)],
        )
        changes = asyncio.gather(*map(change, sessions, delays, asked))
        results += (await asyncio.gather(changes, asyncio.sleep(ROUND_SECONDS)))[0]
        ideal += ideal_waits(delays, [expected[each][1] for each in asked])
        megabytes.append(server.memory_info().rss / 1e6)
    waits, wrong = np.transpose(results)
    print(
        f"{len(waits)} requests, {sum(each.errors for each in sessions)} errors, {wrong.sum():.0f} wrong pictures"
    )
    for name, part in (("all rounds", np.s_[:]), ("at once", np.s_[::2]), ("within 2 s", np.s_[1::2])):
        ours, least = (np.percentile(np.reshape(each, (rounds, -1))[part], 95) for each in (waits, ideal))
        print(
            f"{name}: 95th-percentile wait {ours:.1f} s; the work alone needs {least:.1f} s: {ours / least:.2f}×"
        )
    print("Server MB, each minute:", *np.round(megabytes[3::4]).astype(int), f"(most {max(megabytes):.0f})")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    rounds = max(2, round(min(parser.parse_args().minutes, 60) * 60 / ROUND_SECONDS))
    with (
        tempfile.TemporaryDirectory() as folder,
        running_app(log := Path(folder, "log")) as (address, process),
    ):
        wanted = sorted({settings_for(at, number) for at in range(SESSIONS) for number in range(rounds)})
        reference(wanted[0])
        with ThreadPoolExecutor(usable_cores()) as pool:
            expected = dict(zip(wanted, pool.map(reference, wanted), strict=True))
        asyncio.run(run_class(address, psutil.Process(process.pid), rounds, expected))
        print("Tracebacks in the server's log:", log.read_text().count("Traceback"))
