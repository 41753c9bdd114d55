"""What a page may ask for."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from ..errors import Refusal

SLOWEST, FASTEST = 0.01, 100_000


class _Order(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Work(_Order):
    do: Literal["work"]
    signal: str
    value: str


class Touch(_Order):
    do: Literal["press", "free"]
    signal: str


class Send(_Order):
    do: Literal["send"]
    way: int
    side: str
    length: str
    speed: str


class Drive(_Order):
    do: Literal["stop", "go", "reverse", "remove", "speed"]
    train: int
    speed: str = ""


class Pace(_Order):
    do: Literal["pace"]
    rate: float | None = Field(None, ge=SLOWEST, le=FASTEST)
    paused: bool | None = None
    skip: bool | None = None


class Plain(_Order):
    do: Literal["restart", "eject"]


Order = Work | Touch | Send | Drive | Pace | Plain
_ORDERS: TypeAdapter[Order] = TypeAdapter(Annotated[Order, Field(discriminator="do")])


def read_order(body: bytes) -> Order:
    try:
        return _ORDERS.validate_json(body)
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"][-1:] == ("rate",):
            raise Refusal(f"the clock runs at {SLOWEST} to {FASTEST:,} times real time.") from None
        place = "".join(f"{part}: " for part in first["loc"][1:])
        raise Refusal(f"the panel cannot read that order: {place}{first['msg'][:200]}.") from None
