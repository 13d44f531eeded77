"""Every message that tells the user to give an option is followed by some test in this folder."""

import ast
import re
from pathlib import Path

import pytest

import wavecore

PACKAGE = Path(wavecore.__file__).parent
EXPECTATIONS = {"advises", "warns_to", "command_advises"}
KEYWORD = re.compile(r"(?<![\w-])[a-z_]{2,}=(?!=)")
FLAG = re.compile(r"\b(give|use|add|with|choose|name|pass|needs?|try)\b[^;.]*? --[a-z]")
SHORTEST_QUOTE = 12  # characters; fewer could stand in any message


def trees(folder):
    return {path: ast.parse(path.read_text("utf-8")) for path in sorted(folder.rglob("*.py"))}


def text_of(node):
    """A string's text, with a mark for each value that is put into it."""
    if isinstance(node, ast.Constant):
        return node.value
    return "".join(text_of(part) if isinstance(part, ast.Constant) else "…" for part in node.values)


def messages(node):
    """The strings under a node that are sentences, but for docstrings and the options' help."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.keyword) and node.arg in ("help", "epilog"):
        return
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    if is_text or isinstance(node, ast.JoinedStr):
        if re.search(r"[a-z]{2} [a-z]{2}", text_of(node)):
            yield node.lineno, text_of(node)
        return
    for child in ast.iter_child_nodes(node):
        yield from messages(child)


def quotes():
    for tree in trees(Path(__file__).parent).values():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in EXPECTATIONS:
                words = ast.literal_eval(node.args[0])
                assert len(words) >= SHORTEST_QUOTE, words
                yield words


def names_an_option(text):
    is_channel_label = " at x=" in text or " at z=" in text
    return not is_channel_label and bool(KEYWORD.search(text) or FLAG.search(text))


@pytest.mark.parametrize("part", sorted(p.stem for p in PACKAGE.iterdir() if p.stem[:2] != "__"))
def test_all_advice_is_followed(part):
    followed = set(quotes())
    unfollowed = [
        f"{path.relative_to(PACKAGE)}:{line}: {text}"
        for path, tree in trees(PACKAGE).items()
        if Path(path.relative_to(PACKAGE).parts[0]).stem == part
        for line, text in messages(tree)
        if names_an_option(text) and not any(words in text for words in followed)
    ]
    assert not unfollowed, "\n".join(unfollowed)
