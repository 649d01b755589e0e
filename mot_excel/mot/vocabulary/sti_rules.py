"""What a cell may call the STI rules. Case aside it is to the letter, as a formula compares it."""

from ...language import later
from ...wordings import languages
from ..options import StiRule
from .matcher import spellings

# Translators: an entry of the list of STI rules, with no comma or quotation mark.
RULE_NAMES: dict[StiRule, str] = {"partner": later("partner"), "higher": later("higher")}


def rule_named(text: str) -> StiRule | None:
    return next((rule for rule in RULE_NAMES if text.casefold() in spellings(rule)), None)


def partner_rule_beside(text: str) -> list[str]:
    """The names of the rule “partner” in English, and in the language in which `text` names either rule."""
    found = ["partner"]
    for language in languages().values():
        partner, higher = (language.get("ours", {}).get(rule, rule).split(" | ") for rule in RULE_NAMES)
        found += partner if text.casefold() in (*partner, *higher) else []
    return list(dict.fromkeys(found))
