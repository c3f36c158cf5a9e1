"""Words for the operator, kept apart from their values so that they can be shown in any language."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Phrase:
    """The English template is also the key to its translations.

    >>> str(say("{pump} needs {rest_s:.0f} s more rest", pump="P1", rest_s=41.7))
    'P1 needs 42 s more rest'
    """

    template: str
    values: "dict[str, str | int | float | Phrase]" = field(default_factory=dict)

    def about(self, **values: "str | float | Phrase") -> "Phrase":
        return Phrase(self.template, self.values | values)

    def render(self, translations: Mapping[str, str]) -> str:
        values = {
            name: value.render(translations) if isinstance(value, Phrase) else value
            for name, value in self.values.items()
        }
        return translations.get(self.template, self.template).format_map(values)

    def __str__(self) -> str:
        return self.render({})


def say(template: str, /, **values: str | float | Phrase) -> Phrase:
    """The template is always a literal, so that translators can find it. Users' text goes in the values."""
    return Phrase(template, values)
