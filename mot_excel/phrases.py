"""Text that is kept with its values, and put into a language only when it is shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .language import _, plural


@dataclass(frozen=True)
class Phrase:
    """A sentence or a name. `str` gives it in the language that is then spoken, and so does a placeholder."""

    english: str
    #: Numbers, users' own text, and other phrases.
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    #: If it has a plural, the value "count" chooses between the two.
    english_plural: str = ""

    def __str__(self) -> str:
        if not self.english_plural:
            return _(self.english, **self.values)
        others = {name: value for name, value in self.values.items() if name != "count"}
        return plural(self.english, self.english_plural, self.values["count"], **others)

    def __bool__(self) -> bool:
        return bool(self.english)

    def with_values(self, **values: Any) -> "Phrase":
        return replace(self, values={**self.values, **values})


#: A plain `str` is the same in every language: a user's own text, or a sentence of a part that speaks only English.
Text = Phrase | str


def phrase(english: str, /, **values: Any) -> Phrase:
    """As `_`, but worded when it is shown."""
    return Phrase(english, values)


def plural_phrase(one: str, many: str, count: float, /, **values: Any) -> Phrase:
    """As `plural`, but worded when it is shown."""
    return Phrase(one, {"count": count, **values}, many)


def figure(value: float, spec: str) -> Phrase:
    """A number in a format that is chosen as the program runs."""
    return Phrase(f"{{value:{spec}}}", {"value": value})


def joined(parts: Iterable[Text], separator: str) -> Phrase:
    named = {f"part_{index}": part for index, part in enumerate(parts)}
    return Phrase(separator.join(f"{{{name}}}" for name in named), named)


def listed(names: Iterable[Text], most: int = 8) -> Phrase:
    """'A, B and C'. Beyond `most` names, the rest are counted."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [plural_phrase("{count:,} more", "{count:,} more", len(items) - most + 1)]
    if len(items) <= 1:
        return joined(items, "")
    return phrase("{others} and {last}", others=joined(items[:-1], ", "), last=items[-1])


def quoted(names: Iterable[Text], most: int = 8) -> Phrase:
    return listed((phrase("“{name}”", name=name) for name in names), most)
