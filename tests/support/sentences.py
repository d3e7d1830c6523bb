"""The source's sentences: those marked for the catalogue, and those that someone forgot to mark."""

import ast
import re
from pathlib import Path

from babel.messages.extract import extract_from_file

ROOT = Path(__file__).parents[2]
PACKAGES = ("floorplans", "analytics", "sim", "collector", "console")
KEYWORDS = {"tr": (1,), "tr_n": (1, 2), "tr_as": ((1, "c"), 2), "to_tr": (1,)}
_PROSE = re.compile(r"[A-Za-z]{2,}[,.:]? [a-z]{2,}|^\W*[A-Z][a-z]{2,}\b|^ +[a-z]{2,}|[a-z]{2,} +$")
_CODE = re.compile(
    r"\b(SELECT|INSERT|DELETE|PRAGMA)\b|\w+: [^;]+; |^(not )?(bold|dim|reverse|italic|underline|on)\b"
)
_NOT_SHOWN = {"query", "query_one", "route", "Field", "filterwarnings", "Style", "TypeVar", "ParamSpec"}
_NOT_SHOWN |= {"ValueError", "TypeError", "RuntimeError"}


def sources(*places):
    paths = (ROOT / place for place in places or PACKAGES)
    files = (file for path in paths for file in ([path] if path.is_file() else path.rglob("*")))
    return sorted(file for file in files if file.suffix == ".py" or file.parent.name == "templates")


def marked(path):
    """(context, message) for each, where the message of a plural is a pair."""
    if path.suffix != ".py" or "language import" in path.read_text():
        method = "python" if path.suffix == ".py" else "jinja2.ext:babel_extract"
        for _, message, _, context in extract_from_file(method, path, KEYWORDS):
            yield context, message


def unmarked(path):
    """(line, text) of what looks like prose. `# untranslated` on its line says that it is meant to stay."""
    source = path.read_text() if path.suffix == ".py" else ""
    lines = source.splitlines()

    def walk(node):
        if isinstance(node, ast.Call) and _name(node) in KEYWORDS:
            rest = [each for each in node.args if not isinstance(each, ast.Constant)]
            children = [*rest, *node.keywords]
        elif isinstance(node, ast.Dict):
            # A table of words is keyed by the API's values, which stay English.
            pairs = zip(node.keys, node.values, strict=True)
            children = [value for key, value in pairs if getattr(key, "value", None) != "kind"]
        elif _is_hidden(node):
            children = []
        elif isinstance(node, ast.JoinedStr | ast.Constant):
            inside = [
                each for each in ast.walk(node) if isinstance(each, ast.Call) and _name(each) in KEYWORDS
            ]
            # Babel cannot see a message inside an f-string.
            hidden = any(isinstance(call.args[0], ast.Constant) for call in inside)
            text, own = _text(node), "".join(lines[node.lineno - 1 : node.end_lineno])
            if hidden or (_PROSE.search(text) and not _CODE.search(text) and "# untranslated" not in own):
                yield node.lineno, text
            children = [
                each.value for each in getattr(node, "values", ()) if isinstance(each, ast.FormattedValue)
            ]
        else:
            types = (getattr(node, "annotation", None), getattr(node, "returns", None))
            children = [each for each in ast.iter_child_nodes(node) if each not in types]
        for child in children:
            yield from walk(child)

    return sorted(walk(ast.parse(source)))


def _name(call):
    return getattr(call.func, "attr", getattr(call.func, "id", ""))


def _is_hidden(node):
    """Docstrings, logs, selectors, types, and values that are only compared or looked up."""
    if isinstance(node, ast.Call):
        return _name(node) in _NOT_SHOWN or ast.unparse(node.func).startswith(("log.", "re."))
    if isinstance(node, ast.keyword):
        return node.arg in ("loc", "cmap")
    if isinstance(node, ast.Assign):
        return ast.unparse(node.targets[0]) in ("__all__", "DEFAULT_CSS", "CSS")
    if isinstance(node, ast.Subscript):
        return isinstance(node.slice, ast.Constant) or ast.unparse(node.value) == "Literal"
    return isinstance(node, ast.Compare | ast.pattern) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


def _text(node):
    if isinstance(node, ast.Constant):
        return node.value if isinstance(node.value, str) else ""
    return "".join(each.value if isinstance(each, ast.Constant) else "{}" for each in node.values)
