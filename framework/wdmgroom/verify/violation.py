"""What the verifier reports."""

import attrs


@attrs.frozen
class Violation:
    """A broken rule, and where the plan breaks it."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"
