"""From a formula's text to its steps.

Python's parser gives the syntax tree. Each part of the tree must be one of the few that are listed
here, and nothing is ever compiled or run as Python.
"""

import ast
import functools
import itertools
import math
import re
import warnings
from collections.abc import Mapping

from wdmgroom.errors import InputError, show, suggest
from wdmgroom.model.formulas.names import Name
from wdmgroom.model.formulas.operations import FUNCTIONS_OF_MANY, FUNCTIONS_OF_ONE, Step

LONGEST = 2000
DEEPEST = 60

_ARITHMETIC = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.Mod: "remainder",
    ast.Pow: "power",
}
_INSTEAD = {ast.BitXor: "a ** b", ast.FloorDiv: "floor(a / b)", ast.BitAnd: "and", ast.BitOr: "or"}
_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
_RATES = "Write a rate as a number in the network's unit, such as 48 for OC-48 or 10000 for 10G."
_TOO_DEEP = f"it is nested more than {DEEPEST} deep. Make it simpler, or write a Python function."


def parse(
    text: str, names: Mapping[str, Name], parameters: Mapping[str, float]
) -> tuple[Step, ...]:
    """A parameter becomes its number. Raises InputError for anything that is no formula."""
    reader = _Reader(names, {"inf": math.inf, **parameters})
    reader.number(_tree(text))
    return tuple(reader.steps)


def words_in(text: str) -> set[str]:
    """The plain names that the text uses, known or not, apart from those of functions."""
    parts = list(ast.walk(_tree(text)))
    called = {part.func for part in parts if isinstance(part, ast.Call)}
    return {part.id for part in parts if isinstance(part, ast.Name) and part not in called}


def _tree(text: str) -> ast.expr:
    if len(text) > LONGEST:
        raise InputError(f"it has {len(text):,} characters, and at most {LONGEST:,} are allowed.")
    if "#" in _QUOTED.sub("", text):
        raise InputError("a formula cannot hold a comment. Move the # outside its quotes.")
    try:
        # Python warns of odd spellings such as `1if`, in words about its own future.
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.strip().splitlines()), mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(_TOO_DEEP) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(_syntax_advice(text, error)) from None
    level: list[ast.AST] = [tree]
    for _ in range(DEEPEST + 1):
        level = [child for part in level for child in ast.iter_child_nodes(part)]
    if level:
        raise InputError(_TOO_DEEP)
    return tree


def _syntax_advice(text: str, error: Exception) -> str:
    if re.search(r"\bclass\b", _QUOTED.sub("", text)):
        return "write the demand's class as demand.class_, with the underscore."
    offset = getattr(error, "offset", None)
    place = f" at character {offset}" if offset else ""
    return (
        f"it is not a complete expression{place}. Write it as in Python, such as "
        "10 + 50 * utilization, or 1 if rate < 48 else 5."
    )


def _advice_on_unknown(name: str, known: list[str]) -> str:
    if name in ("OC", "STS", "STM") or name.startswith("ODU"):
        return _RATES
    # A function's `edges.km` and `state.demand.rate` are a formula's `km` and `rate`.
    for spelling in (name.removeprefix("state."), name.rpartition(".")[2]):
        if spelling in known:
            return f"Did you mean {show(spelling)}?"
    if "." in name:
        return suggest(name, known)
    return f"{suggest(name, known)} A parameter needs a number, and a name needs quotes."


class _Reader:
    """Each method appends the steps for one part of the tree, and returns the last's position."""

    def __init__(self, names: Mapping[str, Name], numbers: Mapping[str, float]) -> None:
        self._names = names
        self._numbers = numbers
        self.steps: list[Step] = []

    def _add(self, operation: str, *operands: int, value: object = None) -> int:
        self.steps.append(Step(operation, operands, value))
        return len(self.steps) - 1

    def _constant(self, value: float) -> int:
        try:
            return self._add("number", value=float(value))
        except OverflowError:
            raise InputError("a number in it is too large. Write inf to bar an edge.") from None

    def number(self, part: ast.expr) -> int:
        if self._is_text(part):
            raise InputError(
                f"{_shown(part)} is text. It can only be compared, by ==, != or in, "
                "as in source == 'A'."
            )
        match part:
            case ast.Constant(value=int() | float() as value):
                return self._constant(value)
            case ast.Name() | ast.Attribute():
                return self._name(ast.unparse(part))
            case ast.UnaryOp() | ast.BinOp():
                return self._arithmetic(part)
            case ast.BoolOp() | ast.IfExp():
                return self._choice(part)
            case ast.Compare():
                return self._comparisons(part)
            case ast.Call(func=ast.Name(id=function), keywords=[]):
                return self._call(function, part.args)
        raise _not_allowed(part)

    def _name(self, name: str) -> int:
        if name in self._numbers:
            return self._constant(self._numbers[name])
        if name not in self._names:
            known = [*self._numbers, *self._names]
            advice = _advice_on_unknown(name, known)
            raise InputError(f"{show(name)} is no column or parameter. {advice}")
        return self._add("name", value=name)

    def _arithmetic(self, part: ast.UnaryOp | ast.BinOp) -> int:
        match part:
            case ast.UnaryOp(op=ast.UAdd()):
                return self.number(part.operand)
            case ast.UnaryOp(op=ast.USub()):
                return self._add("multiply", self._constant(-1), self.number(part.operand))
            case ast.UnaryOp(op=ast.Not()):
                return self._negated(self.number(part.operand))
            case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=2)):
                # NumPy squares by multiplying, which can differ from a power in the last bit.
                base = self.number(part.left)
                return self._add("multiply", base, base)
            case ast.BinOp(op=operator) if type(operator) in _ARITHMETIC:
                operands = self.number(part.left), self.number(part.right)
                return self._add(_ARITHMETIC[type(operator)], *operands)
            case ast.BinOp(op=operator) if type(operator) in _INSTEAD:
                advice = _INSTEAD[type(operator)]
                raise InputError(f"the operator in {_shown(part)} is not allowed. Use {advice}.")
        raise _not_allowed(part)

    def _choice(self, part: ast.BoolOp | ast.IfExp) -> int:
        if isinstance(part, ast.IfExp):
            return self._add("choose", *map(self.number, (part.test, part.body, part.orelse)))
        join = self._both if isinstance(part.op, ast.And) else self._either
        return functools.reduce(join, map(self.number, part.values))

    def _both(self, first: int, second: int) -> int:
        return self._add("choose", first, second, first)

    def _either(self, first: int, second: int) -> int:
        return self._add("choose", first, first, second)

    def _negated(self, step: int) -> int:
        return self._add("equal", step, self._constant(0))

    def _comparisons(self, part: ast.Compare) -> int:
        """As in Python, a < b < c means a < b and b < c."""
        match part:
            case ast.Compare(
                ops=[ast.In() | ast.NotIn() as operator],
                comparators=[
                    ast.Tuple(elts=[_, *_] as choices) | ast.List(elts=[_, *_] as choices)
                ],
            ):
                _refuse_quoted_rates([part.left, *choices])
                left, *others = self._comparable([part.left, *choices])
                matches = (self._add("equal", left, other) for other in others)
                found = functools.reduce(self._either, matches)
                return found if isinstance(operator, ast.In) else self._negated(found)
        sides = [part.left, *part.comparators]
        _refuse_quoted_rates(sides)
        only_equates = all(isinstance(operator, ast.Eq | ast.NotEq) for operator in part.ops)
        steps = self._comparable(sides) if only_equates else list(map(self.number, sides))
        pairs = zip(part.ops, itertools.pairwise(steps), strict=True)
        return functools.reduce(self._both, (self._compare(op, *pair) for op, pair in pairs))

    def _compare(self, operator: ast.cmpop, left: int, right: int) -> int:
        if isinstance(operator, ast.Gt | ast.GtE):
            left, right = right, left
        match operator:
            case ast.Lt() | ast.Gt():
                return self._add("less", left, right)
            case ast.LtE() | ast.GtE():
                return self._add("at_most", left, right)
            case ast.Eq():
                return self._add("equal", left, right)
            case ast.NotEq():
                return self._negated(self._add("equal", left, right))
        raise InputError("compare with <, <=, >, >=, == or !=, or as in source in ['A', 'B'].")

    def _comparable(self, sides: list[ast.expr]) -> list[int]:
        """Numbers, or else texts that all name the same sort of thing."""
        if not any(map(self._is_text, sides)):
            return list(map(self.number, sides))
        for side in sides:
            if not self._is_text(side):
                self.number(side)
                raise InputError(f"{_shown(side)} is compared with a name. Put names in quotes.")
        sorts = {sort for side in sides if (sort := self._sort_named(side))}
        if len(sorts) != 1:
            shown = " and ".join(map(_shown, sides))
            raise InputError(f"{shown} cannot be compared. Compare a column with a name.")
        (sort,) = sorts
        return [
            self._add(sort, value=side.value)
            if isinstance(side, ast.Constant)
            else self._name(ast.unparse(side))
            for side in sides
        ]

    def _sort_named(self, part: ast.expr) -> str | None:
        if not isinstance(part, ast.Name | ast.Attribute):
            return None
        name = self._names.get(ast.unparse(part))
        return name.names if name else None

    def _is_text(self, part: ast.expr) -> bool:
        return _is_quoted(part) or self._sort_named(part) is not None

    def _call(self, function: str, arguments: list[ast.expr]) -> int:
        if function in FUNCTIONS_OF_ONE:
            if len(arguments) != 1:
                raise InputError(f"{function} takes one number.")
            return self._add(function, self.number(arguments[0]))
        if function not in FUNCTIONS_OF_MANY:
            known = FUNCTIONS_OF_MANY + FUNCTIONS_OF_ONE
            raise InputError(f"{show(function)} is no function. {suggest(function, known)}")
        if len(arguments) < 2:
            raise InputError(f"{function} takes two numbers or more.")
        return functools.reduce(functools.partial(self._add, function), map(self.number, arguments))


def _is_quoted(part: ast.expr) -> bool:
    return isinstance(part, ast.Constant) and isinstance(part.value, str)


def _refuse_quoted_rates(sides: list[ast.expr]) -> None:
    names = {side.id for side in sides if isinstance(side, ast.Name)}
    for name in sorted(names & {"rate", "capacity", "residual"}):
        if any(map(_is_quoted, sides)):
            raise InputError(f"`{name}` is a number. {_RATES}")


def _shown(part: ast.expr) -> str:
    try:
        return f"`{ast.unparse(part):.60}`"
    except ValueError:
        return "a part of it"


def _not_allowed(part: ast.expr) -> InputError:
    functions = ", ".join(FUNCTIONS_OF_MANY + FUNCTIONS_OF_ONE)
    return InputError(
        f"{_shown(part)} is not allowed. A formula has numbers, columns, + - * / % **, "
        f"comparisons, and, or, not, `a if condition else b`, and the functions {functions}."
    )
