"""A workbook with its results: what the copy, the JSON and the report are all made from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from ...findings import Finding, Message, worded
from ...language import _, later, plural, speaking
from ...version import __version__
from ..analyses.run import Results
from ..options import Options
from ..reading.gap.record import Gap
from ..reading.workbook import Reading

_DISCARDED = {
    "size": later("Discarded for an impossible low-risk size"),
    "prevalence": later("Discarded for an impossible low-risk prevalence"),
    "total": later("Discarded for a total outside the range"),
}
# Translators: the names of the two STI rules: the partners' prevalence, or the higher of the two.
_RULES = {"partner": later("partner"), "higher": later("higher")}


@dataclass(frozen=True)
class Computation:
    input: str
    sha256: str
    options: Options
    reading: Reading
    results: Results
    findings: tuple[Finding, ...]
    language: str = "en"
    #: None unless the point estimate is outside the range.
    gap: Gap | None = None

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        """The findings in the language of the run, the worst first."""
        with speaking(self.language):
            return worded(self.findings)

    @property
    def title(self) -> str:
        return self.reading.study.country or PurePath(self.input).stem

    @property
    def rule(self) -> str:
        return _(
            "{rule} (decided by: {what})",
            rule=_(_RULES[self.reading.study.model.rule]),
            what=self.reading.origin.rule_decided_by,
        )

    @property
    def runs_kept(self) -> str:
        tally = self.results.tally
        return plural(
            "{kept:,} of {count:,} run kept, seed {seed}.",
            "{kept:,} of {count:,} runs kept, seed {seed}.",
            tally.drawn,
            kept=tally.kept,
            seed=self.options.seed,
        )

    @property
    def record(self) -> list[tuple[str, str]]:
        """What is needed to repeat the run."""
        tally = self.results.tally
        options = self.options
        asked = {
            "--calibrate": options.calibrate,
            "--ignore-range": options.ignore_range,
            "--free-prevalence": options.free_prevalence,
        }
        flags = [flag for flag, is_on in asked.items() if is_on]
        return [
            (_("Version"), f"mot-excel {__version__}"),
            (_("Input file"), PurePath(self.input).name),
            (_("SHA-256 of the input"), self.sha256),
            (_("Sheet"), self.reading.origin.sheet),
            (_("Edition"), self.reading.origin.edition.name),
            (_("STI rule"), self.rule),
            (_("Seed"), str(options.seed)),
            (_("Options"), " ".join(flags) or _("none")),
            (_("Runs kept"), str(tally.kept)),
            (_("Runs drawn"), str(tally.drawn)),
            *((_(_DISCARDED[cause]), str(number)) for cause, number in tally.discarded.items()),
        ]
