"""Finds our directives in MyST Markdown, and splices includes into one run of lines."""

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import takewhile
from pathlib import Path

import yaml
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

from calc.files.text import confined, read_text
from calc.language import tree
from calc.language.library import built_in_chapter
from calc.language.model import OWN_SCOPE, Block, Condition, Mention, Method, Scope, SourceLine
from calc.language.syntax.directives import (
    CONTAINERS,
    DIRECTIVES,
    ROLES,
    SPLICING,
    VERBATIM,
    has_directives,
    refuse_unknown_options,
    split_options,
)
from calc.language.syntax.parser import parse_expression
from calc.limits import within
from calc.problems import CalcError, Place, Problem, Problems, located, nearest, refusal
from calc.wording import LANGUAGES, phrase

_OPENING = re.compile(r"\{([^\s{}]+)\}\s*(.*)")
_ROLE = re.compile(rf"(?<![`\\])\{{({'|'.join(ROLES)}|numref)\}}`([^`]*)`")
_HEADING = re.compile(r"#{1,6} ")
_USE = re.compile(r"(.+?)(?:\s+as\s+(\S+))?")
_OF_WHOLE_METHODS = (
    "conclusion",
    "inputs",
    "sweep",
)  # which a chapter used under a name leaves out
_LONG_CODE_SPAN = re.compile(r"(``+).*?\1", re.DOTALL)
_FRONT_MATTER = re.compile(r"---[ \t]*\n(.*?\n)?---[ \t]*(\n|$)", re.DOTALL)


@dataclass(frozen=True)
class _Position:
    path: Path
    first_line: int = 1
    conditions: tuple[Condition, ...] = ()
    includes: tuple[Path, ...] = ()
    depth: int = 0
    scope: Scope = OWN_SCOPE
    chapter: Block | None = None

    def place(self, offset: int) -> Place:
        return Place(self.path, self.first_line + offset)


class PageReader:
    """Splices a page's includes, and finds its directives. A `hosted` page has a host's too."""

    def __init__(self, method: Method, problems: Problems, *, hosted: bool = False) -> None:
        self.method = method
        self.problems = problems
        self.hosted = hosted
        self.characters = 0

    def page(self, path: Path, named_at: Place | None = None) -> list[SourceLine]:
        """The page's lines, with its blocks added to the method."""
        return self._file(_Position(path, includes=(path,)), named_at)

    def _file(self, context: _Position, named_at: Place | None) -> list[SourceLine]:
        text = read_text(context.path, named_at).expandtabs(4)
        self.method.files.append(context.path)
        self.characters += len(text) + 1000  # includes that multiply each other add up here
        within("unpacked_bytes", self.characters, named_at)
        head: list[SourceLine] = []
        if front := _FRONT_MATTER.match(text):
            is_page = len(context.includes) == 1
            if context.path == self.method.path:
                self._front_matter(front[1] or "", context.path)
            if is_page and self.hosted:
                head = _lines(front[0].splitlines(), context)
            text = text[front.end() :]
            context = _inside(context, front[0].count("\n"))
        return head + self._text(text, context)

    def _front_matter(self, text: str, path: Path) -> None:
        try:
            settings = yaml.load(text, yaml.BaseLoader) or {}
        except (yaml.YAMLError, RecursionError):
            settings = None
        if not isinstance(settings, dict):
            raise refusal("bad_front_matter", Place(path))
        for key, value in settings.items():
            if key in ("title", "language") and isinstance(value, str):
                setattr(self.method, key, value)
            elif key == "cover" and value in ("true", "false"):
                self.method.cover = value == "true"
            elif not self.hosted:
                raise refusal("bad_front_matter", Place(path))
        if self.method.language not in (None, *LANGUAGES):
            raise refusal("bad_front_matter", Place(path))

    def _text(self, text: str, context: _Position) -> list[SourceLine]:
        within("brackets", context.depth, context.place(0))
        plain = _lines(text.removesuffix("\n").split("\n"), context)
        lines: list[SourceLine] = []
        done = 0
        whens: list[Condition] = []  # those that stand right before this token
        for token in _markdown().parse(text):
            start, end = token.map or (0, 0)
            if token.map and not token.info.strip().startswith(("{when}", "{else}")):
                whens.clear()
            with self.problems.at(context.place(start)):
                if token.type == "inline":
                    self._note_mentions(token.content, context, start)
                elif token.type == "html_block":
                    _refuse_hidden_directive(token.content)
                elif token.type.endswith("fence") and _OPENING.fullmatch(token.info.strip()):
                    spliced = self._directive(
                        token, plain[start:end], _inside(context, start + 1), whens
                    )
                    lines += plain[done:start] + spliced
                    done = end
                elif token.type.endswith("fence"):
                    _refuse_lost_braces(token.info)
        return lines + plain[done:]

    def _note_mentions(self, text: str, context: _Position, start: int) -> None:
        for role in _ROLE.finditer(_LONG_CODE_SPAN.sub("", text)):
            place = context.place(start + text.count("\n", 0, role.start()))
            name = re.split("[;,]", role[2])[0].strip()
            prefix = context.scope.prefix * (role[1] not in ("source", "numref"))
            self.method.mentions.append(Mention(role[1], prefix + name, place))

    def _directive(
        self, token: Token, fence: list[SourceLine], body: _Position, whens: list[Condition]
    ) -> list[SourceLine]:
        opening = _OPENING.fullmatch(token.info.strip())
        assert opening
        name, argument, place = opening[1], opening[2].strip(), fence[0].place
        lead = fence[0].text[: fence[0].text.index(token.markup)]
        margin = re.sub(r"[^>\s]", " ", lead)
        blank = SourceLine(lead, place, body.conditions)
        if name in DIRECTIVES or name in SPLICING.keys() - {"include"}:
            _refuse_unclosed(token, fence, name)
        if name in _OF_WHOLE_METHODS and body.scope.prefix:
            return [blank]
        if name in DIRECTIVES:
            block = self._block(name, argument, token.content, place, body)
            opener = SourceLine(
                f"{lead}{token.markup}{{{name}}}", place, body.conditions, block, False
            )
            return [opener, replace(opener, text=margin + token.markup, block=None)]
        if name in ("when", "else"):
            inner = self._text(token.content, self._branch(name, argument, place, body, whens))
        elif name == "use":
            inner = self._use(argument, token.content, place, body)
        elif name == "include" and not self._is_hosts_include(argument, token.content, body):
            inner = self._include(argument, token.content, fence[0].place, body)
        elif name in CONTAINERS or (self.hosted and self._holds_ours(name, token.content)):
            closer = SourceLine(
                margin + token.markup, fence[-1].place, body.conditions, scope=body.scope
            )
            return [fence[0], *_indented(self._text(token.content, body), margin), closer]
        elif name in VERBATIM or self.hosted:
            return fence
        else:
            known = [*DIRECTIVES, *SPLICING, *CONTAINERS, *VERBATIM]
            raise refusal("unknown_directive", name=name, hint=nearest(name, known))
        return [
            blank,
            *_indented(inner, margin),
            SourceLine(margin, fence[-1].place, body.conditions),
        ]

    def _branch(
        self, name: str, test: str, place: Place, at: _Position, whens: list[Condition]
    ) -> _Position:
        """The position inside a `{when}`, or inside an `{else}` after these adjacent `whens`."""
        if name == "when":
            inner = _under(test, place, at)
            whens.append(inner.conditions[-1])
            return inner
        if test or not whens:
            raise refusal("text_after_directive" if test else "else_without_when", name=name)
        taken = _alternatives(whens)
        for left in whens[: -len(taken)][-1:]:
            if set(tree.names_in(left.test)) & set(tree.names_in(taken[0].test)):
                doubt = phrase("else_leaves_out", line=left.place.line)
                self.method.warnings.append(Problem(place, doubt))
        whens.clear()
        remaining = " or ".join(f"({when.text})" for when in taken)
        return _under(f"not ({remaining})", place, at)

    def _is_hosts_include(self, name: str, content: str, at: _Position) -> bool:
        """A host keeps an include with its own options, or of a file that a method may not read."""
        if not self.hosted:
            return False
        options = set(split_options(content)[0])
        if "when" in options or at.conditions:
            return bool(options - SPLICING["include"])
        try:
            confined(name, at.path.parent, self.method.roots, None)
        except CalcError:
            return not built_in_chapter(name, at.path.parent)
        return bool(options - SPLICING["include"])

    def _holds_ours(self, name: str, content: str) -> bool:
        return name not in VERBATIM and name != "eval-rst" and has_directives(content)

    def _block(self, name: str, argument: str, content: str, place: Place, at: _Position) -> Block:
        options, skipped = split_options(content)
        refuse_unknown_options(options, (DIRECTIVES | SPLICING)[name])
        body = list(enumerate(content.splitlines(), start=at.first_line))[skipped:]
        block = Block(
            name, argument, options, body, place, at.conditions, scope=at.scope, chapter=at.chapter
        )
        self.method.blocks.append(block)
        return block

    def _include(
        self, name: str, content: str, place: Place, context: _Position
    ) -> list[SourceLine]:
        options, _ = split_options(content)
        refuse_unknown_options(options, SPLICING["include"])
        return _printed(self._spliced(name, options, place, context), options, place, context)

    def _use(self, argument: str, content: str, place: Place, at: _Position) -> list[SourceLine]:
        """Splices a chapter in. Without `as` it shares the names of the file that uses it."""
        parts = _USE.fullmatch(argument)
        if not parts or not (parts[2] or "_").isidentifier():
            raise refusal("bad_use")
        file, name = parts.groups()
        use = self._block("use", argument, content, place, at)
        use.opens, options = at.scope, use.options
        if name:
            tag = ",".join(filter(None, (at.scope.tag, options.get("index", name))))
            title = ", ".join(filter(None, (at.scope.title, options.get("title", name))))
            use.opens = Scope(f"{at.scope.prefix}{name}.", tag, title)
            options.setdefault("heading-offset", "1")
        lines = self._spliced(file, options, place, replace(at, scope=use.opens, chapter=use))
        return _printed(lines, options, place, at)

    def _spliced(
        self, name: str, options: dict[str, str], place: Place, context: _Position
    ) -> list[SourceLine]:
        if "when" in options:
            context = _under(options["when"], place, context)
        path = built_in_chapter(name, context.path.parent) or confined(
            name, context.path.parent, self.method.roots, place
        )
        if path in context.includes:
            raise refusal("include_cycle", path=name)
        within("includes", len(context.includes))
        inner = replace(context, path=path, first_line=1, includes=(*context.includes, path))
        return _demoted(self._file(inner, place), options.get("heading-offset", "0"))


def _refuse_unclosed(token: Token, fence: list[SourceLine], name: str) -> None:
    """A fence left open would swallow what follows, or keep it under a condition."""
    if len(fence) < len(token.content.splitlines()) + 2:
        raise refusal("unclosed_fence", name=name)


def _refuse_lost_braces(info: str) -> None:
    word = re.match(r"[\s{(\[]*(\w+)", info)
    if word and word[1].lower() in (*DIRECTIVES, *SPLICING):
        raise refusal("directive_without_braces", name=word[1].lower())


def _refuse_hidden_directive(html: str) -> None:
    if has_directives(re.sub(r"<!--.*?-->", "", html, flags=re.DOTALL)):
        raise refusal("directive_in_html")


def _under(test: str, place: Place, context: _Position) -> _Position:
    with located(place):
        conditions = (
            *context.conditions,
            Condition(parse_expression(test), place, test, context.scope),
        )
    return replace(context, conditions=conditions)


def _subject(test: tree.Node) -> tree.Node | None:
    """The name that a test such as `zone == "a" or zone == "b"` sorts by, if it is such a test."""
    match test:
        case tree.Comparison("==", args=(tree.Name() as name, _)):
            return name
        case tree.Logic("or") if len(subjects := set(map(_subject, test.args))) == 1:
            return subjects.pop()
    return None


def _alternatives(whens: list[Condition]) -> list[Condition]:
    """The last `{when}`, and those right before it that compare the same name by `==`."""
    subject = _subject(whens[-1].test)
    alike = takewhile(lambda when: subject and _subject(when.test) == subject, whens[-2::-1])
    return [*reversed(list(alike)), whens[-1]]


def _printed(
    lines: list[SourceLine], options: dict[str, str], place: Place, at: _Position
) -> list[SourceLine]:
    """Returns the spliced lines, under their `:printed:` condition if they have one."""
    if "printed" not in options:
        return lines
    guard = _under(options["printed"], place, at).conditions
    return [*_printed_if(guard, lines), SourceLine("", place, guard)]


def _printed_if(guard: tuple[Condition, ...], lines: list[SourceLine]) -> list[SourceLine]:
    """Puts the text under the guard. The blocks stay, since they are calculated regardless."""
    fences = set()
    for index, line in enumerate(lines):
        if line.block:
            line.block.printed_if += (guard,)
            fences |= {index, index + 1}
    return [
        line if index in fences else replace(line, printed_if=(*line.printed_if, guard))
        for index, line in enumerate(lines)
    ]


def _inside(context: _Position, offset: int) -> _Position:
    return replace(context, first_line=context.first_line + offset, depth=context.depth + 1)


def _lines(texts: list[str], context: _Position) -> list[SourceLine]:
    scope = context.scope
    return [
        SourceLine(
            _scoped(text, scope) if scope.prefix else text,
            context.place(i),
            context.conditions,
            None,
            not _HEADING.match(text),
            scope,
        )
        for i, text in enumerate(texts)
    ]


def _scoped(line: str, scope: Scope) -> str:
    """A chapter's line with its scope's prefix on the names in roles, and its title after a heading."""

    def renamed(role: re.Match[str]) -> str:
        if role[1] in ("source", "numref"):
            return role[0]
        names = re.sub(r"(^|;)\s*(?!case\s*=)", lambda start: start[1] + scope.prefix, role[2])
        return f"{{{role[1]}}}`{names}`"

    line = _ROLE.sub(renamed, line)
    return f"{line.rstrip()} ({scope.title})" if scope.title and _HEADING.match(line) else line


def _indented(lines: list[SourceLine], margin: str) -> list[SourceLine]:
    if not margin:
        return lines
    return [replace(line, text=margin + line.text) for line in lines]


def _demoted(lines: list[SourceLine], offset: str) -> list[SourceLine]:
    if offset not in ("0", "1", "2", "3"):
        raise refusal("bad_option", name="heading-offset", value=offset, known="0, 1, 2, 3")
    if offset == "0":
        return lines
    tokens = _markdown().parse("\n".join(line.text for line in lines))
    headings = {t.map[0] for t in tokens if t.type == "heading_open" and t.map and "#" in t.markup}
    return [
        replace(line, text=line.text.replace("#", "#" * (int(offset) + 1), 1))
        if number in headings
        else line
        for number, line in enumerate(lines)
    ]


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).enable("table").disable("inline")
    return parser.use(colon_fence_plugin).use(myst_block_plugin).use(dollarmath_plugin)
