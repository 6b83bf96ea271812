"""The shapes of what the page posts to the site's own routes."""

from typing import Any, Self

from pydantic import ConfigDict

from gridmend import InputError
from gridmend.basics.checked import Checked
from gridmend.basics.errors import within
from gridmend.formats.json_text import parse_json
from gridmend.formats.study_file import check_lengths
from gridmend.formats.tally import Tally
from layouts.parts import Json


class Part(Checked):
    model_config = ConfigDict(extra="ignore", strict=True)


class State(Part):
    base: str
    settings: dict[str, Any] | None = None

    def as_json(self) -> Json:
        check_lengths(self.settings or {})
        return dict(self)


class Body(Part):
    @classmethod
    def parsed(cls, posted: str | bytes) -> Self:
        try:
            text = posted if isinstance(posted, str) else posted.decode()
        except UnicodeDecodeError:
            raise InputError("The request is not UTF-8.") from None
        values = parse_json("The request", text, Tally().json_values)
        with within("The request"):
            return cls.of(values)
