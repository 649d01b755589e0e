"""What the model has to say about its inputs. A remark names them, and the workbook finds their cells."""

from dataclasses import dataclass

from ...findings import Severity
from ...phrases import Phrase


@dataclass(frozen=True)
class Remark:
    severity: Severity
    #: Names the cause, as a finding's does.
    code: str
    #: The input or the result that it points at.
    field: str
    #: The key of the group. None for a national figure or a total.
    group: str | None
    sentences: tuple[Phrase, ...]
    #: Other fields. Each is a placeholder in the sentences, which has no value until it gets its cell's address.
    also: tuple[str, ...] = ()

    @property
    def message(self) -> str:
        """In the language that is now spoken. A placeholder that waits for an address stays {name}."""
        waiting = {name: f"{{{name}}}" for name in self.also}
        return " ".join(str(sentence.with_values(**waiting)) for sentence in self.sentences)
