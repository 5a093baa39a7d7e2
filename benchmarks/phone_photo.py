"""From a 12-megapixel file to a texture, by the clock: python -m benchmarks.phone_photo [--runs 3]"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from skimage import data

from benchmarks.browser import visitor
from benchmarks.summary import median_and_range
from tests import photographs
from texsynth.files.imagefiles import encode

SIZE = (3024, 4032)


def phone_photos(seed: int) -> dict[str, bytes]:
    """A wall at an angle, and gravel, in which the search for a pattern takes longest since it finds none."""
    random = np.random.default_rng(seed)
    view, light = (
        photographs.seen_at_an_angle((756, 1008), 30, 80, 4),
        photographs.uneven_light((756, 1008), random),
    )
    wall = photographs.photograph(photographs.brick_wall((1800, 1800), random, 40, 100), view, light).image
    gravel = cv2.resize(data.gravel()[:384], (1008, 756))[..., None] * light[..., None] * (0.9, 0.8, 0.7)
    grain = random.integers(0, 12, (*SIZE, 3), np.uint8)
    return {
        name: encode(cv2.add(cv2.resize(image.astype(np.uint8), SIZE[::-1]), grain), "JPEG")
        for name, image in (("wall", wall), ("gravel", gravel))
    }


def on_the_command_line(photo: bytes) -> tuple[float, float]:
    """Seconds from its start to its end, and the most memory in GB."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "photo.jpg").write_bytes(photo)
        line = f"run auto {folder}/photo.jpg --size 2048x2048 --tileable -o {folder}/out.png"
        began = time.monotonic()
        process = subprocess.Popen(
            [sys.executable, "-m", "texsynth", *line.split()], stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return time.monotonic() - began, usage.ru_maxrss / 1e6


def on_the_start_page(photos: list[bytes]) -> list[float]:
    """Seconds from choosing each file until its texture is on the screen."""
    waits = []
    with visitor() as (tab, server):
        tab.open("/")
        while server.cpu_percent(interval=0.5) > 10:
            pass  # it is still loading its kernels
        for photo in photos:
            before = tab.settle().stage().get_attribute("data-identity")
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder, "photo.jpg")).write_bytes(photo)
                began = time.monotonic()
                tab.page.get_by_test_id("stFileUploader").first.locator("input").set_input_files(path)
                tab.page.locator(f'.stage[data-state="done"]:not([data-identity="{before}"])').wait_for()
                waits.append(time.monotonic() - began)
    return waits


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = [phone_photos(seed) for seed in range(parser.parse_args().runs)]
    on_the_command_line(runs[0]["wall"])  # so that the kernels are compiled
    waits = np.reshape(on_the_start_page([photo for run in runs for photo in run.values()]), (len(runs), -1))
    for at, name in enumerate(runs[0]):
        seconds, gigabytes = np.transpose([on_the_command_line(run[name]) for run in runs])
        print(f"{name}: 2048 px in {median_and_range(seconds, ' s')}, with {gigabytes.max():.2f} GB")
        print(f"{name}: on the start page after {median_and_range(waits[:, at], ' s')}")
