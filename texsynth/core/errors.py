"""The one error that users' mistakes raise."""


class InputError(ValueError):
    """Something given to texsynth can't be used. The message names the value and the remedy."""


def shown(value: object) -> str:
    """A user's value as an error message quotes it: short, and on one line."""
    if isinstance(value, int) and abs(value) > 10**18:
        return "a huge number"
    text = repr(value) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 40 else text[:39] + "…"
