"""Everything that a user sets on a feeder, checked as far as it can be without the feeder."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    field_validator,
)

from gridmend.errors import InputError, listed, quoted, refuse
from gridmend.quantities import CREWS, PRIORITY, REPAIR_HOURS, WEIGHT, Quantity
from gridmend.scheduling.methods import DEFAULT_METHOD, METHODS

Basis = Literal["weight", "kw", "customers", "equal"]
SwitchMode = Literal["all", "listed", "custom"]
AS_DICT = PlainSerializer(lambda values: dict(values))


def by_name(kind: str, quantity: Quantity, default: float | None = None) -> PlainValidator:
    """Checks a number for each named line or bus, and drops those that equal the default."""

    def check(values: object) -> Mapping[str, float]:
        if not isinstance(values, Mapping):
            raise InputError(f"{quantity.name} must be given by {kind} name.")
        checked, problems = {}, []
        for name, value in values.items():
            try:
                if (number := quantity.check(value)) != default:
                    checked[str(name)] = number
            except InputError as error:
                problems.append(f"{kind.capitalize()} {quoted(name)}: {error}")
        refuse(problems)
        return MappingProxyType(checked)

    return PlainValidator(check)


class Checked(BaseModel):
    """An immutable record whose faults are raised together as one InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)

    @classmethod
    def of(cls, values: object) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(*_problems(error)) from None


def _problems(error: ValidationError) -> list[str]:
    problems: list[str] = []
    for fault in error.errors():
        place = ".".join(map(str, fault["loc"])) or "the content"
        if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
            problems += cause.problems
        elif fault["type"] == "extra_forbidden":
            problems.append(f"There is no setting {quoted(place)}.")
        elif fault["type"] == "missing":
            problems.append(f"{quoted(place)} is missing.")
        else:
            rule = fault["msg"].removeprefix("Input ")
            problems.append(f"{quoted(place)} {rule}, not {quoted(fault['input'])}.")
    return problems


class Settings(Checked):
    damage: Annotated[Mapping[str, float], by_name("line", REPAIR_HOURS, 0), AS_DICT] = {}
    """Repair hours by line."""
    basis: Basis = "equal"
    weights: Annotated[Mapping[str, float], by_name("bus", WEIGHT), AS_DICT] = {}
    """Given weights by bus, which take the place of the feeder's own under the basis 'weight'."""
    priority: Annotated[Mapping[str, float], by_name("bus", PRIORITY, 1), AS_DICT] = {}
    """Factors on the basis by bus. A bus with a factor above 1 is a critical load."""
    switches: SwitchMode = "all"
    custom_switches: tuple[str, ...] = ()
    """The lines that have a switch when `switches` is 'custom'."""
    crews: Annotated[int, BeforeValidator(CREWS.check)] = 1
    method: str = DEFAULT_METHOD

    @field_validator("method")
    @classmethod
    def _is_known(cls, method: str) -> str:
        if method not in METHODS:
            raise InputError(f"There is no method {quoted(method)}. Use {listed([*METHODS])}.")
        return method

    def changed(self, **changes: Any) -> Self:
        return self.of({**dict(self), **changes})
