"""What can be plotted or converted, and in which ways."""

from collections.abc import Sequence

from wdmgroom.errors import InputError, suggest
from wdmgroom.model.plan import Plan
from wdmgroom.verify import verify_plan


def require_feasible(plan: Plan) -> None:
    for violation in verify_plan(plan):
        raise InputError(f"the plan is infeasible ({violation}). See `verify_plan`.")


def chosen(subject: object, name: object, names: Sequence[str], argument: str) -> str:
    """`name` if the subject has it; the first of its `names` if none is given."""
    if name is None and names:
        return names[0]
    if not isinstance(name, str) or name not in names:
        advice = f"this {type(subject).__name__} has none of that name. {suggest(str(name), names)}"
        raise InputError(advice, name, argument)
    return name


def refusal(subject: object, accepted: str) -> InputError:
    return InputError(
        f"expected {accepted}, not a {type(subject).__name__}. Open a file with load_plan(), and "
        "a folder with load_results()."
    )
