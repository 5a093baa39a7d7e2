"""A visitor who speaks Streamlit's protocol to a real server, at a fraction of a browser's cost.

It serves for what the server decides. What a script draws, and how a page is laid out, is in tests/browser.
"""

import json
import struct
import urllib.request
from contextlib import ExitStack
from urllib.parse import parse_qsl, urljoin, urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

from texsynth import load_image

PATIENCE = 60
_BOUNDARY = "end-of-the-uploaded-file"


class Visitor:
    def __init__(self, address):
        self.address, self.path, self._query, self._session = address, "", "", ""
        self._elements, self._closing = {}, ExitStack()
        cookies = urllib.request.HTTPCookieProcessor()
        self._http = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self._http.open(address + "/_stcore/health").close()
        (cookie,) = cookies.cookiejar
        self._token = cookie.value
        self._socket = self._closing.enter_context(
            connect(
                address.replace("http", "ws") + "/_stcore/stream",
                subprotocols=["streamlit", self._token],
                additional_headers={"Cookie": f"{cookie.name}={cookie.value}"},
                max_size=None,
                compression=None,
                max_queue=None,
                proxy=None,
            )
        )

    def leave(self):
        self._closing.close()

    def open(self, link):
        """Go to a path, with or without a query. The session goes on."""
        parts = urlsplit(link)
        self.path, self._query = parts.path.strip("/"), parts.query
        return self._run()

    @property
    def url(self):
        return f"/{self.path}?{self._query}"

    def link(self):
        return dict(parse_qsl(self._query))

    def all(self, kind):
        """The page's elements of one kind, such as "slider", from top to bottom."""
        return [each for _, (its_kind, each) in sorted(self._elements.items()) if its_kind == kind]

    def one(self, kind, label):
        return next(each for each in self.all(kind) if label in each.label)

    def alerts(self):
        """As they read, without the marks that keep Markdown from formatting them."""
        return [_as_read(each.body) for each in self.all("alert")]

    def says(self, words):
        stages = [self._header(each)[0] for each in self.all("bidi_component")]
        bodies = [each.body for kind in ("markdown", "heading", "alert") for each in self.all(kind)]
        text = _as_read(" ".join(bodies)) + json.dumps(stages, ensure_ascii=False)
        assert words in text, text[:2000]
        return self

    def stage(self, key="main"):
        """What is sent to the script that draws it."""
        return self._header(self._component(f"stage_{key}"))[0]

    def pixels(self, title, key="main"):
        header, parts = self._header(self._component(f"stage_{key}"))
        start, size = next(panel["image"] for panel in header["panels"] if panel["title"] == title)
        return load_image(parts[start : start + size])

    def press(self, label):
        return self._run(WidgetState(id=self.one("button", label).id, trigger_value=True))

    def switch(self, label, is_on):
        return self._set(self.one("checkbox", label), bool_value=is_on)

    def slide(self, label, value):
        return self._set(self.one("slider", label), double_array_value={"data": [value]})

    def open_tab(self, label):
        return self._set(self.all("tab_container")[0], string_value=label)

    def tell(self, key, **event):
        """What one of our scripts sends, such as a click on a picture."""
        own, events = self._component(key).id, json.dumps([{"event": "event", "value": event}])
        trigger = WidgetState(id=f"$$STREAMLIT_INTERNAL_KEY_{own}__events", json_trigger_value=events)
        return self._run(WidgetState(id=own, json_value="{}"), trigger)

    def upload(self, name, data, label="Your own picture"):
        request = {"request_id": "1", "file_names": [name], "session_id": self._session}
        (urls,) = self._ask("file_urls_response", file_urls_request=request).file_urls
        head = f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        headers = {"Content-Type": f"multipart/form-data; boundary={_BOUNDARY}", "X-Xsrftoken": self._token}
        body = head.encode() + data + f"\r\n--{_BOUNDARY}--\r\n".encode()
        put = urllib.request.Request(urljoin(self.address, urls.upload_url), body, headers, method="PUT")
        self._http.open(put).close()
        files = [{"name": name, "size": len(data), "file_id": urls.file_id, "file_urls": urls}]
        uploader = self.one("file_uploader", label)
        return self._run(WidgetState(id=uploader.id, file_uploader_state_value={"uploaded_file_info": files}))

    def download(self, label):
        file = {"file_id": self.one("download_button", label).deferred_file_id}
        request = {"request_id": "1", "session_id": self._session, "deferred_file": file}
        made = self._ask("backend_operation_response", backend_operation_request=request)
        assert not made.error_msg
        with self._http.open(urljoin(self.address, made.deferred_file.url)) as response:
            return response.read()

    def picture(self):
        return load_image(self.download("Picture"))

    def _component(self, key):
        return next(each for each in self.all("bidi_component") if each.id.endswith(f"-{key}"))

    def _header(self, component):
        """And the parts that it refers to. See Payload in texsynth/ui/views/components.py."""
        (length,) = struct.unpack_from("<I", component.bytes, 8)
        return json.loads(component.bytes[12 : 12 + length]), component.bytes[12 + length :]

    def _set(self, widget, **value):
        return self._run(WidgetState(id=widget.id, **value))

    def _ask(self, answer, **request):
        self._socket.send(BackMsg(**request).SerializeToString())
        while not (reply := ForwardMsg.FromString(self._socket.recv(PATIENCE))).HasField(answer):
            pass
        return getattr(reply, answer)

    def _run(self, *changes):
        """Until the page is finished. A page that shows progress draws itself again when the work is done."""
        state = {"page_name": self.path, "query_string": self._query, "widget_states": {"widgets": changes}}
        self._socket.send(BackMsg(rerun_script=state).SerializeToString())
        while True:
            reply = ForwardMsg.FromString(self._socket.recv(PATIENCE))
            kind = reply.WhichOneof("type")
            if kind == "new_session":
                self._session, self._elements = reply.new_session.initialize.session_id, {}
            elif kind == "page_info_changed":
                self._query = reply.page_info_changed.query_string
            elif kind == "navigation":
                pages = {page.page_script_hash: page for page in reply.navigation.app_pages}
                page = pages[reply.navigation.page_script_hash]
                self.path = "" if page.is_default else page.url_pathname
            elif kind == "delta" and not reply.delta.HasField("new_transient"):  # such as a spinner
                part = getattr(reply.delta, reply.delta.WhichOneof("type"))
                if its_kind := part.WhichOneof("type"):
                    self._elements[tuple(reply.metadata.delta_path)] = its_kind, getattr(part, its_kind)
            elif kind == "script_finished" and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return self


def _as_read(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")
