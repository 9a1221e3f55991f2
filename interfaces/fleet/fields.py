"""What every message is made of."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from vaarweg.config.settings import MAX_DISTANCE_M

MAX_TEXT = 200
MAX_SPEED_MPS = 30.0
MAX_SPAN_S = 3600.0
MAX_CLOCK_ERROR_S = 30.0
MAX_SENDERS = 512

Mmsi = Annotated[int, Field(ge=1, le=999_999_999)]
Text = Annotated[str, Field(max_length=MAX_TEXT)]
Moment = Annotated[float, Field(ge=0, le=1e11)]
Offset = Annotated[float, Field(ge=-MAX_SPAN_S, le=MAX_SPAN_S)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Heading = Annotated[float, Field(ge=0, le=360)]


class Message(BaseModel):
    # Unknown fields are ignored, so that a later release can add some without a new version.
    model_config = ConfigDict(extra="ignore", allow_inf_nan=False, frozen=True, strict=True)


def require_near_origin(distance_m: float) -> None:
    """Raises ValueError for a place that the local plane cannot hold, and for NaN."""
    if not distance_m < 2 * MAX_DISTANCE_M:
        raise ValueError("is too far from our origin")
