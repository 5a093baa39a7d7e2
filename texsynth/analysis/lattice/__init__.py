"""Finding how a pattern repeats. survey.py runs the whole detection."""
