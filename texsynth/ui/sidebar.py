"""The sidebar, where the sample is chosen: upload, crop and gallery."""

from dataclasses import replace
from functools import cache

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from texsynth import limits
from texsynth.errors import InputError
from texsynth.gallery import GALLERY, find_exhibit, gallery_pixels
from texsynth.images import describe_size, shrink_to_fit
from texsynth.recipes import find_recipe
from texsynth.samples import SCALE, Crop, SampleRef, crop_from_text, file_digest, suggest_cut
from texsynth.ui.components import Event, Payload, mount, quick_png
from texsynth.ui.controls import keep_in_step
from texsynth.ui.routes import open_recipe
from texsynth.ui.session import session
from texsynth.ui.text import plain
from texsynth.ui.uploads import Upload

_THUMBNAIL_SIDE = 64
_SMALLEST_SAMPLE = 8
_KEPT_UPLOADS = 4


def draw(origin: SampleRef) -> None:
    key = f"uploader_{session().uploader_number}"
    st.file_uploader("Your own picture, or a saved recipe", key=key, on_change=_take_file, args=(key,))
    if origin.digest in session().uploads:
        _draw_upload(origin, session().uploads[origin.digest])
    _draw_gallery(origin)


def _take_file(key: str) -> None:
    memory, file = session(), st.session_state.get(key)
    if file is None:
        return
    memory.note_change()
    memory.uploader_number += 1  # a fresh uploader is ready for the next file, even the same one
    data = file.getvalue()
    _discard_streamlits_copy(file.file_id)
    try:
        is_awaited = memory.sample is not None and memory.sample.digest == file_digest(data)
        recipe = None if is_awaited else find_recipe(data, file.name)
        if recipe is None:
            _choose_upload(_keep(Upload.read(data, file.name), ""))
            return
        open_recipe(recipe)
        memory.news.append(f"The settings were restored from {file.name}.")
        if data.startswith(b"\x89PNG"):
            _keep(Upload.read(data, file.name), recipe.sample.digest)
            memory.news[-1] += " To use that picture itself as a sample, pick it in the sidebar."
    except InputError as error:
        memory.problems.append(str(error))


def _discard_streamlits_copy(file_id: str) -> None:
    """Streamlit would otherwise hold every uploaded file until the tab closes."""
    context = get_script_run_ctx()
    if context is not None and hasattr(context.uploaded_file_mgr, "remove_file"):
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def _keep(upload: Upload, also_needed: str) -> Upload:
    uploads = session().uploads
    uploads[upload.digest] = upload
    for digest in [digest for digest in uploads if digest not in (upload.digest, also_needed)]:
        total = sum(len(each.data) for each in uploads.values())
        if len(uploads) > _KEPT_UPLOADS or total > limits.UPLOAD_MEGABYTES * 10**6:
            del uploads[digest]
    return upload


def _choose_upload(upload: Upload) -> None:
    memory = session()
    before = memory.sample
    if before is not None and before.digest == upload.digest:  # a link or a recipe was waiting for it
        memory.sample = replace(before, file_name=upload.name)
        return
    crop, scale = suggest_cut(upload.size)
    memory.choose_sample(SampleRef(file_name=upload.name, digest=upload.digest, crop=crop, scale=scale))
    if before is not None and before.digest and before.digest not in memory.uploads:
        memory.news.append(
            f"{upload.name} isn't the file that these settings were made with, so the result differs."
        )


def _draw_upload(origin: SampleRef, upload: Upload) -> None:
    crop = origin.crop or Crop(0, 0, upload.size[1], upload.size[0])
    longest = max(crop.width, crop.height, 1)

    def recrop(event: Event) -> None:
        new = crop_from_text(str(event.get("crop")))
        side = max(new.width, new.height, 1)
        # A large crop keeps the sample's size, and so the speed; a crop at full size grows for a while.
        scale = min(1.0, (round(longest * origin.scale) if origin.scale < 1 else max(192, longest)) / side)
        session().choose_sample(replace(origin, crop=new, scale=round(scale, 5)))

    def rescale(side: int) -> None:
        session().choose_sample(replace(origin, scale=round(side / longest, 5)))

    payload = Payload()
    header = {"image": payload.picture(upload.preview), "size": upload.size[::-1], "crop": crop}
    mount("cropper", payload.pack(header), "cropper", recrop)
    most = min(longest, limits.APP_SAMPLE_SIDE)
    least = max(_SMALLEST_SAMPLE, int(longest * SCALE.low) + 1)
    if most > least:
        side = min(most, max(least, round(longest * origin.scale)))
        bound = keep_in_step("sample_side", side, rescale)
        st.slider("Sample size", least, most, format="%d px", help=SCALE.effect, **bound)
    about = f"{upload.name}, {describe_size(upload.size)}. Drag the box to crop. {' '.join(upload.notes)}"
    st.caption(plain(about))


def _draw_gallery(origin: SampleRef) -> None:
    def choose(event: Event) -> None:
        name = str(event.get("name"))
        if name in session().uploads:
            _choose_upload(session().uploads[name])
        elif name in GALLERY:
            suggested = tuple(setting for each in GALLERY[name].settings.values() for setting in each)
            session().choose_sample(SampleRef(name), suggested)

    payload = Payload()
    items = [
        {"name": digest, "title": upload.name, "image": payload.picture(shrink_to_fit(upload.preview, 64))}
        for digest, upload in session().uploads.items()
    ]
    items += [
        {"name": name, "title": exhibit.title, "image": payload.add(_thumbnail(name))}
        for name, exhibit in GALLERY.items()
    ]
    header = {
        "items": items,
        "chosen": origin.gallery or origin.digest,
        "label": "Or a sample, from regular to random",
    }
    mount("gallery", payload.pack(header), "gallery", choose)
    if origin.gallery:
        exhibit = find_exhibit(origin.gallery)
        st.caption(f"**{exhibit.title}.** {exhibit.credit}.")


@cache
def _thumbnail(name: str) -> bytes:
    return quick_png(gallery_pixels(name)[:_THUMBNAIL_SIDE, :_THUMBNAIL_SIDE])
