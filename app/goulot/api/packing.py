"""Packs answers for the clients that accept it."""

import re

from starlette.datastructures import MutableHeaders
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send


class Pack(GZipMiddleware):
    """Starlette's own takes any mention of gzip for consent, even `gzip;q=0`. So the header is
    weighed here, and Starlette sees only the outcome."""

    def __init__(self, app: ASGIApp) -> None:
        # The quickest level already takes a schedule to a tenth of its size.
        super().__init__(app, minimum_size=1400, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            headers = MutableHeaders(scope=scope)
            weights = _weights(",".join(headers.getlist("Accept-Encoding")))
            headers["Accept-Encoding"] = "gzip" if _prefers_gzip(weights) else "identity"
        await super().__call__(scope, receive, send)


def _prefers_gzip(weights: dict[str, float]) -> bool:
    """`*` stands for every coding that is not named. In a tie, gzip wins only if it is named."""
    gzip, plain = (weights.get(coding, weights.get("*", 0)) for coding in ("gzip", "identity"))
    return gzip > plain or (gzip == plain > 0 and "gzip" in weights)


def _weights(accepted: str) -> dict[str, float]:
    """Each coding's `q`, as in RFC 9110. A weight that cannot be read counts as a refusal, and so
    does a refusal beside a consent, since every client can read an answer that is not packed."""
    weights: dict[str, float] = {}
    for entry in "".join(accepted.lower().split()).split(","):
        coding, *parameters = entry.split(";")
        coding = "gzip" if coding == "x-gzip" else coding
        text = next((each[2:] for each in parameters if each.startswith("q=")), "1")
        weight = float(text) if re.fullmatch(r"[0-9]+\.?|[0-9]*\.[0-9]+", text) else 0
        weights[coding] = min(weight, weights.get(coding, 1))
    return weights
