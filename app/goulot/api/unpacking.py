"""Undoes a request's Content-Encoding, a little at a time."""

import zlib

from goulot.errors import failure
from goulot.schemas.wording import shown

_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32


class Unpacker:
    def __init__(self, encoding: str) -> None:
        self._encoding = encoding = encoding.strip().lower()
        if encoding not in ("", "identity", "gzip", "x-gzip", "deflate"):
            message = f"the Content-Encoding {shown(encoding)} is not supported; use gzip, or none"
            raise failure("unsupported_media_type", message)
        self._stream = None if encoding in ("", "identity") else zlib.decompressobj(_GZIP_OR_ZLIB)

    def unpack(self, packed: bytes, most: int) -> bytes:
        """It stops at `most` bytes, which must then be refused."""
        if not self._stream:
            return packed
        unpacked = bytearray()
        try:
            while packed and len(unpacked) < most:
                if self._stream.eof:  # A gzip body may have several members.
                    self._stream = zlib.decompressobj(_GZIP_OR_ZLIB)
                unpacked += self._stream.decompress(packed, most - len(unpacked))
                packed = self._stream.unused_data
        except zlib.error:
            raise failure("incomplete_body", f"the body is not valid {self._encoding}") from None
        return bytes(unpacked)

    def finish(self) -> None:
        if self._stream and not self._stream.eof:
            raise failure(
                "incomplete_body", f"the body ends in the middle of its {self._encoding} data"
            )
