import ast

from tests.support.common import TESTS

_MARKS = {"Phrase", "Counted", "say", "mark"}


def test_no_message_hides_in_an_f_string_where_make_words_does_not_look():
    hidden = [
        f"{path.name}:{call.lineno}"
        for folder in ("onboard", "sim")
        for path in (TESTS.parent / folder).rglob("*.py")
        for text in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and ast.unparse(call.func).rpartition(".")[2] in _MARKS
        if call.args and isinstance(call.args[0], ast.Constant)
    ]
    assert hidden == []
