"""From a SampleRef to pixels, within one visitor's session."""

from contextlib import nullcontext
from dataclasses import replace

import streamlit as st

from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.images import Array, describe_size, size_of, stretch
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.photos.flattening import small_copy
from texsynth.recipes.samples import SampleRef
from texsynth.ui.shell.keeping import StillLooking, ask_browser_for
from texsynth.ui.shell.session import session
from texsynth.ui.shell.uploads import PREVIEW_SIDE


def whole_picture(origin: SampleRef) -> Array:
    if origin.gallery:
        return gallery_pixels(origin.gallery)
    if origin.digest not in session().uploads:
        which = f"the picture {origin.file_name}" if origin.file_name else "an uploaded picture"
        if ask_browser_for(origin.digest):
            raise StillLooking(f"Looking for {which} in this browser…")
        raise InputError(
            f"These settings need {which}, which this browser doesn't hold. "
            "Upload it in the sidebar, or choose another sample there."
        )
    return session().uploads[origin.digest].pixels()


def cut_sample(origin: SampleRef) -> Array:
    """The cropped and scaled sample. An upload's last one is remembered, since its photo may be large."""
    last_origin, sample = st.session_state.get("cut_sample", (None, None))
    if origin != last_origin:
        with st.spinner("Looking at your photo…") if origin.preparation else nullcontext():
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
    if size_of(picture) == size:
        return picture
    return stretch(replace(origin, scale=1.0).cut(whole_picture(origin), picture), size)


def cropped_preview(origin: SampleRef) -> Array:
    """A small copy of the picture, after its crop."""
    if origin.crop is None and origin.digest in session().uploads:
        return session().uploads[origin.digest].preview
    return small_copy(origin.cropped(whole_picture(origin)), PREVIEW_SIDE)
