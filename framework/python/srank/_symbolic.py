"""SymPy's expressions: as text for the reader of polynomials, which leaves powers unexpanded, and from terms."""
from __future__ import annotations

import re
from typing import Any, Sequence

from . import _core

# Enough for the reader to find the nearest double.
DIGITS = 30
# A symbol may be called anything, such as pi or x+y. Other names than these get a stand-in.
PLAIN_NAME = re.compile("[A-Za-z][0-9]*")


def symbolic_reader(expression: Any) -> _core.Reader:
    names = _names_of_variables(expression)
    if len(set(names)) < len(names):
        raise ValueError("expression: two different symbols have the same name")
    spellings = {name: name if PLAIN_NAME.fullmatch(name) else f"symbol{i + 1}" for i, name in enumerate(names)}
    text = _text(expression.as_expr() if expression.is_Poly else expression, spellings)
    return _core.symbolic_reader(text, names, list(spellings.values()))


def sum_of_powers(weights: Sequence[Any], vectors: Sequence[Sequence[Any]], symbols: Sequence[object], d: int) -> Any:
    """A number is a float, or a fraction as text."""
    from sympy import Add, Float, Rational, Symbol

    def number(value: str | float) -> Any:
        return Rational(value) if isinstance(value, str) else Float(value)

    variables = [Symbol(symbol) if isinstance(symbol, str) else symbol for symbol in symbols]
    forms = (Add(*(number(entry) * variable for entry, variable in zip(vector, variables))) for vector in vectors)
    return Add(*(number(weight) * form**d for weight, form in zip(weights, forms)))


def _names_of_variables(expression: Any) -> list[str]:
    """A Poly has its own order."""
    from sympy import Dummy, Indexed

    if expression.is_Poly:
        variables = [variable for variable in expression.gens if not variable.is_number]
        if expression.free_symbols_in_domain:
            raise ValueError(f"expression: the coefficients must be numbers, and these lie in {expression.domain}")
        return [str(variable) for variable in variables]
    indexed = expression.atoms(Indexed)
    hidden = Dummy()
    others = expression.xreplace(dict.fromkeys(indexed, hidden)).free_symbols - {hidden}
    return _core.natural_order([str(variable) for variable in indexed | others])


def _text(expression: Any, spellings: dict[str, str]) -> str:
    """SymPy's own text has 15 digits, and constants such as E that look like variables."""
    from sympy import Indexed, Symbol
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):
        def _print(self, expr: Any, **kwargs: Any) -> Any:
            if isinstance(expr, (Symbol, Indexed)):
                return spellings.get(str(expr), "?")
            if not getattr(expr, "is_number", False) or expr.is_Rational:
                return super()._print(expr, **kwargs)
            number = expr.evalf(DIGITS)
            if not (number.is_Number and number.is_finite):
                raise ValueError(f"expression: {expr} is no finite real number")
            return f"({number})"

    return str(Printer().doprint(expression))
