"""Joins the names and codes that different sources give to one country."""

from dataclasses import dataclass

from ..spreadsheet.words import plain, says

_REGION = (
    r"global|world|asia|caribbean|europe(an)?|euro area|(latin|north) america|middle east|sub saharan"
    r"|income|oecd|ida|ibrd|dividend|small states|fragile|hipc|least developed|not classified|unaids"
    r"|^africa|(and southern|and central|north) africa"
)
# The UN's names, and the World Bank's and Our World in Data's for the same country.
_SAME = [
    ("eswatini", "swaziland"),
    ("cabo verde", "cape verde"),
    ("czechia", "czech republic"),
    ("turkiye", "turkey"),
    ("viet nam", "vietnam"),
    ("gambia", "gambia the"),
    ("bahamas", "bahamas the"),
    ("egypt", "egypt arab rep"),
    ("yemen", "yemen rep"),
    ("kyrgyzstan", "kyrgyz republic"),
    ("slovakia", "slovak republic"),
    ("timor leste", "east timor"),
    ("cote d ivoire", "ivory coast"),
    ("congo", "congo rep"),
    ("democratic republic of the congo", "congo dem rep", "democratic republic of congo"),
    ("united republic of tanzania", "tanzania"),
    ("bolivia plurinational state of", "bolivia"),
    ("venezuela bolivarian republic of", "venezuela rb", "venezuela"),
    ("iran islamic republic of", "iran islamic rep", "iran"),
    ("lao people s democratic republic", "lao pdr", "laos"),
    ("republic of moldova", "moldova"),
    ("republic of korea", "korea rep", "south korea"),
    ("russian federation", "russia"),
    ("syrian arab republic", "syria"),
    ("united states of america", "united states"),
    ("global", "world"),
]
_USUAL = {other: names[0] for names in _SAME for other in names}


@dataclass(frozen=True)
class Place:
    name: str
    code: str | None = None

    @property
    def is_region(self) -> bool:
        return says(_REGION, self.name)

    @property
    def spelling(self) -> str:
        return _USUAL.get(plain(self.name), plain(self.name)) or self.name


def joined(places: list[Place]) -> dict[Place, Place]:
    """One place for each country: by code, and failing that by name. The first with a code gives the name."""
    by_code: dict[str, Place] = {}
    by_name: dict[str, Place] = {}
    for place in places:
        if place.code and place.name != place.code:
            by_name.setdefault(place.spelling, by_code.setdefault(place.code, place))
    return {
        place: by_code.get(place.code or place.name.upper()) or by_name.setdefault(place.spelling, place)
        for place in places
    }
