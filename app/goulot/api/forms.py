"""Parses a form, with each field in the charset that it or the form declares."""

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

from goulot.api.charsets import as_declared, declared_charset


class FormParser(MultiPartParser):
    """Starlette's own ignores the charset of a field, and takes the form's by Python's names."""

    def on_part_end(self) -> None:
        part = self._current_part
        if part.file is None:
            text = bytes(part.data)
            own = Headers(raw=part.item_headers).get("content-type")
            declared = own if declared_charset(text, own) else self.headers["content-type"]
            try:
                value = as_declared(text, declared, "invalid_request").decode()
            except UnicodeError:
                pass  # Nothing is declared and it is not UTF-8, so Starlette takes it for Latin-1.
            else:
                self.items.append((part.field_name, value))
                return
        super().on_part_end()
