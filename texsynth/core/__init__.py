"""What everything stands on: images, settings, Method, Result, sliced runs, errors and limits."""
