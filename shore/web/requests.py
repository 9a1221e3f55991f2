"""Reading a request, and answering one that is wrong."""

import asyncio
import logging
from collections import Counter
from typing import Annotated, Literal, Self, TypeVar

from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler, Middleware
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from vaarweg.interfaces.fleet.commands import AnyCommandName, Token
from vaarweg.interfaces.fleet.fields import Mmsi, Moment
from vaarweg.shore.refusal import RefusedError

MAX_BODY_BYTES = 4096
BODY_WITHIN_S = 30.0
MAX_LISTED = 10_000

M = TypeVar("M", bound=BaseModel)


class Signed(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True)

    name: Annotated[str, Field(max_length=80)] | None = None


class CommandRequest(Signed):
    command: AnyCommandName
    speed_mps: Annotated[float, Field(gt=0, le=30)] | None = None
    opens: Token | None = None  # the id of the ship's `opening`
    tick_s: float | None = None  # of the last message that the sender had from the WebSocket

    @model_validator(mode="after")
    def _speed_goes_with_a_limit(self) -> Self:
        if self.command != "limit_speed" and self.speed_mps is not None:
            raise ValueError("speed_mps goes only with limit_speed")
        if self.command == "limit_speed" and "speed_mps" not in self.model_fields_set:
            raise ValueError("limit_speed needs speed_mps, or null to lift the limit")
        if (self.opens is None) == (self.command == "proceed"):
            raise ValueError(
                "proceed needs opens, the id of the ship's opening, and no other command takes it"
            )
        return self


class Query(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class At(Query):
    at: Moment | None = None


class Period(Query):
    from_s: Moment = Field(default=0.0, alias="from")
    to_s: Moment = Field(default=1e11, alias="to")

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.from_s > self.to_s:
            raise ValueError("from should not be after to")
        return self


class Page(Period):
    limit: int = Field(default=200, ge=1, le=MAX_LISTED)


class Download(Period):
    format: Literal["csv", "geojson"] = "csv"
    mmsi: Mmsi | None = None


def query_of(request: web.Request, model: type[M]) -> M:
    try:
        return model.model_validate(dict(request.query))
    except ValidationError as error:
        raise _malformed("query", error) from None


async def body_of(request: web.Request, model: type[M]) -> M:
    try:
        async with asyncio.timeout(BODY_WITHIN_S):
            return model.model_validate_json(await request.read() or b"{}")
    except ValidationError as error:
        raise _malformed("body", error) from None
    except (TimeoutError, ConnectionError, web.RequestPayloadError, HttpProcessingError):
        raise RefusedError(400, "malformed", "The body did not arrive whole.") from None


def _malformed(part: str, error: ValidationError) -> RefusedError:
    first = error.errors(include_url=False, include_input=False)[0]
    place = "".join(f" at {name!s:.40}" for name in first["loc"][:1])
    fault = first["msg"].removeprefix("Value error, ")
    return RefusedError(400, "malformed", f"The {part} is wrong{place}: {fault}.")


def errors_as_json(refused: Counter[str]) -> Middleware:
    reasons = {404: "not_found", 405: "wrong_method", 413: "oversized"}

    @web.middleware
    async def middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            return await handler(request)
        except RefusedError as error:
            refused[error.reason] += 1
            return error.response()
        except web.HTTPClientError as error:
            if error.content_type == "application/json":
                raise  # the code that made this answer has counted it
            refused[reasons.get(error.status, "malformed")] += 1
            allow = {"Allow": error.headers["Allow"]} if "Allow" in error.headers else None
            return web.json_response({"error": f"{error.reason}."}, status=error.status, headers=allow)

    return middleware


def server_log(refused: Counter[str]) -> logging.Logger:
    """aiohttp answers broken HTTP by itself, and logs a traceback. This counts it instead."""

    def is_our_fault(record: logging.LogRecord) -> bool:
        error = record.exc_info[1] if record.exc_info else None
        if isinstance(error, HttpProcessingError):
            refused["bad_http"] += 1
        return not isinstance(error, HttpProcessingError | web.RequestPayloadError)

    log = logging.Logger(__name__)  # not a shared one, because the count is this station's
    log.parent = logging.getLogger(__name__)
    log.addFilter(is_our_fault)
    return log
