"""Gives marks the meaning that school mathematics gives them, in Russian or English."""

import re
from decimal import Decimal
from typing import NamedTuple

from readback.marks import Mark, spelt


class Number(NamedTuple):
    """A number with the digits and the unit that are printed."""

    digits: Decimal
    unit: str = ""


class Symbol(NamedTuple):
    """A symbol with its indices and arguments, or words that name a value."""

    text: str


class Apply(NamedTuple):
    """An operator or a function. A `chain` has its relations between its sides."""

    name: str
    args: tuple


class Statement(NamedTuple):
    """A clause of a line: a reason for a branch, a failed check, or an ordinary one."""

    expression: Number | Symbol | Apply
    is_reason: bool
    fails: bool


class Unreadable(Exception):
    """The marks are not mathematics."""


_FUNCTIONS = {name: name for name in ("sin", "cos", "tan", "ln", "exp", "min", "max")}
_FUNCTIONS |= {"tg": "tan", "lg": "log10", "arcsin": "asin", "arccos": "acos"}
_FUNCTIONS |= {"arctg": "atan", "arctan": "atan"}
_FUNCTIONS |= {
    name: name for name in ("cot", "sinh", "cosh", "tanh", "round", "sign", "mod", "atan2")
}
_FUNCTIONS |= {"ctg": "cot", "sh": "sinh", "ch": "cosh", "th": "tanh"}
_FENCES = {"(": (")", ""), "|": ("|", "abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "ceil")}
_TRUTHS = {"да": "true", "yes": "true", "нет": "false", "no": "false"}
_LOGIC = {"or": ("или", "or"), "and": ("и", "and"), "not": ("не", "not")}
_RELATIONS = ("=", "<", ">", "≤", "≥", "≠", "≈")
_END, _SPACE, _THIN = Mark("end"), Mark("space"), Mark("thin")


def clauses(marks):
    """A line's clauses, each as its marks, whether it is a reason, and whether it is said to fail."""
    is_reason = marks[0].text in ("так как", "since")
    fails = [mark.text for mark in marks[-4:-1]] == ["", "—", ""]
    parts = [[]]
    for mark in marks[2 * is_reason : -4 if fails else None]:
        if mark == _SPACE and parts[-1][-1:] == [Mark("sign", ",")]:
            parts[-1].pop()
            parts.append([])
        else:
            parts[-1].append(mark)
    return [(tuple(part), is_reason, fails) for part in parts]


def parsed(marks):
    """The expression that the marks show."""
    reader = _Reader(marks)
    expression = reader.logic()
    reader.expect(_END)
    return expression


def _in_reading_order(marks):
    """Scripts belong to whatever is seen just before them, however the format groups it."""
    for mark in marks:
        if mark.kind == "scripts":
            base, below, above = mark.rows
            yield from _in_reading_order(base)
            yield from [Mark("below", rows=(below,))] if below else []
            yield from [Mark("above", rows=(above,))] if above else []
        else:
            yield mark


class _Reader:
    def __init__(self, marks):
        self.text, self.marks = spelt(marks), list(_in_reading_order(marks))

    def peek(self, ahead=0):
        return self.marks[ahead] if ahead < len(self.marks) else _END

    def take(self, count=1):
        first = self.peek()
        del self.marks[:count]
        return first

    def sign(self, *texts):
        return self.take().text if self.peek().kind == "sign" and self.peek().text in texts else ""

    def expect(self, mark):
        if self.take() != mark:
            raise Unreadable(self.text)

    def logic(self, operator="or"):
        operand = self.denial if operator == "and" else lambda: self.logic("and")
        args = [operand()]
        while self.peek() == _SPACE and self.peek(1).text in _LOGIC[operator]:
            self.take(3)
            args.append(operand())
        return Apply(operator, tuple(args)) if args[1:] else args[0]

    def denial(self):
        if self.peek().text in _LOGIC["not"] and self.peek(1) == _SPACE:
            self.take(2)
            return Apply("not", (self.denial(),))
        args = [self.sum()]
        while relation := self.sign(*_RELATIONS):
            args += [relation, self.sum()]
        return Apply("chain", tuple(args)) if args[1:] else args[0]

    def sum(self):
        left = self.product()
        while sign := self.sign("+", "−"):
            left = Apply(sign, (left, self.product()))
        return left

    def product(self):
        left = self.signed()
        while sign := self.sign("⋅", "×", "/"):
            left = Apply("/" if sign == "/" else "⋅", (left, self.signed(divides=sign == "/")))
        return left

    def signed(self, divides=False):
        if self.sign("−"):
            return Apply("negative", (self.signed(),))
        is_stacked, base = self.peek().kind == "fraction", self.atom(divides)
        if self.peek().kind == "above" and not is_stacked:
            return Apply("^", (base, parsed(self.take().rows[0])))
        return Apply("^", (base, self.atom())) if self.sign("^") else base

    def atom(self, divides=False):
        mark = self.peek()
        if mark.kind == "root" and mark.text == "3":
            return Apply("cbrt", (parsed(self.take().rows[0]),))
        if mark.kind in ("fraction", "root"):
            return Apply(
                "/" if mark.kind == "fraction" else "sqrt", tuple(map(parsed, self.take().rows))
            )
        if mark.kind == "number":
            return self.number(divides)
        if opening := self.sign(*_FENCES):
            (closing, function), body = _FENCES[opening], self.logic()
            self.expect(Mark("sign", closing))
            return Apply(function, (body,)) if function else body
        if mark.kind == "name" and mark.text in _FUNCTIONS and self.peek(1).text != "{":
            return Apply(_FUNCTIONS[self.take().text], self.arguments())
        if mark.kind == "words" and mark.text in _TRUTHS:
            return Apply(_TRUTHS[self.take().text], ())
        return self.integral() if mark.text == "∫" else self.symbol()

    def integral(self):
        """No calculator works it, so up to its differential it counts as one symbol."""
        marks = []
        while marks[-3:-1] != [_THIN, Mark("name", "d")]:
            marks.append(self.take())
            if marks[-1] == _END:
                raise Unreadable(self.text)
        return Symbol("".join(mark.text for mark in marks))

    def arguments(self):
        if self.peek() == _THIN:
            self.take()
            argument = self.signed()
            if self.peek().text in ("⋅", "×", "/"):  # is cos φ · a the cosine of a product?
                raise Unreadable(self.text)
            return (argument,)
        self.expect(Mark("sign", "("))
        args = [self.logic()]
        while self.sign(";", ","):
            args.append(self.logic())
        self.expect(Mark("sign", ")"))
        return tuple(args)

    def number(self, divides):
        """`5⋅10⁻³` is one number, except after a slash, which takes only the 5."""
        digits = self.take().text.replace(",", ".")
        if digits == "1/2":
            return Number(Decimal("0.5"))
        if not divides and [self.peek().text, self.peek(1).text, self.peek(2).kind] == [
            "⋅",
            "10",
            "above",
        ]:
            power = spelt(self.peek(2).rows[0]).replace("−", "-")
            if re.fullmatch(r"-?\d+", power):
                self.take(3)
                digits += f"e{power}"
        return Number(Decimal(digits), self.unit())

    def unit(self):
        """A power that follows a unit is the unit's, not the quantity's."""
        if self.peek() == _THIN and self.peek(1).kind == "words":
            self.take()
        elif self.peek().text != "°":
            return ""
        text = ""
        while self.peek().kind in ("words", "above"):
            mark = self.take()
            text += mark.text or f"^({spelt(mark.rows[0]).replace(',', '.')})"
        return text

    def symbol(self):
        if self.peek().kind not in ("letter", "name", "words") and self.peek().text != "∑":
            raise Unreadable(self.text)
        text = self.take().text
        while self.continues_symbol(mark := self.peek()):
            if mark.kind == "sign":
                text += self.bracketed_text()
            else:
                text += (
                    self.take().text
                    or f"{'_' if mark.kind == 'below' else '^'}{spelt(mark.rows[0])}"
                )
        return Apply("pi", ()) if text == "π" else Symbol(text)

    @staticmethod
    def continues_symbol(mark):
        if mark.kind == "above":  # an index, as in N^н and N^0
            return mark.rows[0][0].kind == "words" or spelt(mark.rows[0]) in ("0", "′")
        return mark.kind in ("letter", "name", "words", "number", "below") or mark.text in (
            "(",
            "[",
            "{",
        )

    def bracketed_text(self):
        marks, depth = [], 0
        while depth or not marks:
            marks.append(mark := self.take())
            if mark == _END:
                raise Unreadable(self.text)
            depth += (mark.text in ("(", "[", "{")) - (mark.text in (")", "]", "}"))
        return "".join(mark.text or "".join(map(spelt, mark.rows)) for mark in marks)
