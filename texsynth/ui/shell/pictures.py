"""From a SampleRef to pixels, within one visitor's session."""

from dataclasses import replace

import streamlit as st

from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.images import Array, describe_size, size_of, stretch
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.recipes.samples import SampleRef
from texsynth.ui.shell.session import session


def whole_picture(origin: SampleRef) -> Array:
    if origin.gallery:
        return gallery_pixels(origin.gallery)
    if origin.digest not in session().uploads:
        which = f"the picture {origin.file_name}" if origin.file_name else "an uploaded picture"
        raise InputError(
            f"These settings need {which}. An upload stays in its own tab, and only until that is reloaded. "
            "Upload it in the sidebar, or choose another sample there."
        )
    return session().uploads[origin.digest].pixels()


def cut_sample(origin: SampleRef) -> Array:
    """The cropped and scaled sample. An upload's last one is remembered, since its photo may be large."""
    last_origin, sample = st.session_state.get("cut_sample", (None, None))
    if origin != last_origin:
        sample = origin.cut(whole_picture(origin))
        if max(sample.shape[:2]) > limits.APP_SAMPLE_SIDE:
            raise InputError(
                f"The sample is {describe_size(sample.shape)} pixels, and the app's limit is "
                f"{limits.APP_SAMPLE_SIDE} a side. Reduce the crop or the sample's size in the sidebar."
            )
        sample = sample.copy()  # a view would keep the whole photo in memory
        if origin.digest:
            st.session_state["cut_sample"] = origin, sample
    return sample


def cut_like_sample(origin: SampleRef, picture: Array) -> Array:
    """A map of the sample, from one that was drawn on the sample or on the whole picture that it's cut from."""
    size, whole = size_of(cut_sample(origin)), size_of(whole_picture(origin))
    if size_of(picture) not in (size, whole):
        raise InputError(
            f"The map is {describe_size(picture.shape)} pixels, but the sample is {describe_size(size)}. "
            "Make the two the same size."
        )
    return picture if size_of(picture) == size else stretch(replace(origin, scale=1.0).cut(picture), size)
