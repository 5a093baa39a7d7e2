"""Frees the pictures of pages that have been drawn.

A page's script and its functions refer to each other, so its pictures stay until Python looks for cycles. Python
does that by the count of objects, not their size, and Streamlit's collection after every click would stall a class.
"""

import gc
import threading

COLLECT_AFTER_BYTES = 100_000_000


class Collector:
    def __init__(self) -> None:
        self._bytes = 0
        self._lock = threading.Lock()

    def note_page(self, size_in_bytes: int) -> None:
        """Count what a page shows, and free the earlier pages once there is enough to be worth it."""
        with self._lock:
            self._bytes += size_in_bytes
            if self._bytes < COLLECT_AFTER_BYTES:
                return
            self._bytes = 0
        gc.collect()


collector = Collector()
