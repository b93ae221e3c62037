"""The parts of a zipped workbook."""

import io
import zipfile
from xml.etree.ElementTree import Element, fromstring


class Archive:
    """Names are in lower case."""

    def __init__(self, data: bytes) -> None:
        self._data, self._zip = data, zipfile.ZipFile(io.BytesIO(data))
        self._names = {name.lower(): name for name in self._zip.namelist()}
        self._replaced: dict[str, bytes] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def read(self, name: str) -> bytes:
        return self._zip.read(self._names[name])

    def replace(self, name: str, content: bytes) -> None:
        self._replaced[self._names[name]] = content

    def packed(self) -> bytes:
        """The workbook with the parts that were replaced."""
        if not self._replaced:
            return self._data
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in self._names.values():
                copy.writestr(name, self._replaced.get(name) or self._zip.read(name))
        return file.getvalue()

    def linked_from(self, book: str) -> dict[str | None, str]:
        """The parts that the main part of an XLSX or XLSB refers to, by the id of their link."""
        parts = {
            link.get("Id"): "xl/" + link.get("Target", "").lower().lstrip("/").removeprefix("xl/")
            for link in fromstring(self.read(f"xl/_rels/{book}.rels"))
        }
        return {link: part for link, part in parts.items() if part in self}


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attributes_of(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
