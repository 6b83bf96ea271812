"""Immutable records of user input, with faults worded for the user."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Annotated, Any, NoReturn, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationError,
)

from gridmend.basics.errors import InputError, listed, quoted, refuse
from gridmend.basics.quantities import COORDINATE, Quantity

Kind = TypeVar("Kind")


class FrozenDict(dict[str, Any]):
    """Unlike a mapping proxy, it can be copied and pickled."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("Settings cannot be changed in place. Use Study.edit.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return type(self), (dict(self),)

    def __deepcopy__(self, _: object) -> "FrozenDict":
        return self  # Pydantic copies a default for each of a storm's thousands of jobs.


AS_DICT = PlainSerializer(lambda values: dict(values))


def ranged(quantity: Quantity) -> BeforeValidator:
    return BeforeValidator(quantity.check)


def one_of(kind: str, names: Collection[str]) -> AfterValidator:
    """Checks a name against a table, so that a new row needs no second listing."""

    def check(name: str) -> str:
        if name not in names:
            raise InputError(f"There is no {kind} {quoted(name)}. Use {listed([*names])}.")
        return name

    return AfterValidator(check)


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
        return FrozenDict(checked)

    return PlainValidator(check)


Coordinate = Annotated[float, ranged(COORDINATE)]
FROZEN = AfterValidator(lambda values: FrozenDict(values))
BLANK_IS_NONE = BeforeValidator(lambda value: None if value == "" else value)


class Checked(BaseModel):
    """An immutable record whose faults are raised together as one InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True, defer_build=True)

    @classmethod
    def of(cls, values: object) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(*_problems(error)) from None

    def changed(self, **changes: Any) -> Self:
        """A copy with these fields replaced. A mapping given for a record changes just its keys."""
        values = dict(self)
        for name, change in changes.items():
            is_partial = isinstance(values.get(name), Checked) and isinstance(change, Mapping)
            values[name] = values[name].changed(**change) if is_partial else change
        return self.of(values)


def checked_as(kind: type[Kind], values: object) -> Kind:
    """Return these values as a named tuple, a dataclass or a tuple of them, or raise InputError."""
    try:
        return _adapter(kind).validate_python(values)  # type: ignore[arg-type]
    except ValidationError as error:
        raise InputError(*_problems(error)) from None


_adapter = cache(TypeAdapter)


def _problems(error: ValidationError) -> list[str]:
    problems: list[str] = []
    for fault in error.errors():
        place = ".".join(map(str, fault["loc"])) or "the content"
        if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
            problems += cause.problems
        elif fault["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
            problems.append(f"There is no setting {quoted(place)}.")
        elif fault["type"] in ("missing", "missing_argument"):
            problems.append(f"{quoted(place)} is missing.")
        else:
            rule = fault["msg"].removeprefix("Input ")
            problems.append(f"{quoted(place)} {rule}, not {quoted(fault['input'])}.")
    return problems
