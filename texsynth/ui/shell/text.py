"""Showing text that may hold a user's words."""

import re

_WORD_JOINER = "\u2060"
# What Streamlit turns into links, emoji, icons or arrows even when it's escaped.
_LIVE = re.compile(r":(?=\S)|www(?=\.)|@|[<>~-](?=[-=>])", re.IGNORECASE)


def plain(text: str) -> str:
    """Markdown that shows exactly this text."""
    text = _LIVE.sub(lambda match: match[0] + _WORD_JOINER, " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
