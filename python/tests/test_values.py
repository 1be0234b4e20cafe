"""Python values go in as facts, and come back."""

import csv
import io
import sqlite3

import nfn2dlp
import numpy
import pandas
import pytest
from nfn2dlp import Function, Program, String

ECHO = Program.from_text("out(A,B) :- p(A,B).")


def echoed(rows):
    return next(ECHO.ground({"p": rows}).solve())["out"]


def test_values_come_back_as_they_went_in():
    values = [-(2**31), 7, "attic", String("attic"), String("7"), 'A "b"\n\\', (), (1, ("x",))]
    values += [Function("f", (1, "a")), Function("-g"), Function("#sup"), Function("[|]", (1, Function("[]")))]
    found = dict(echoed(enumerate(values)))
    assert [found[number] for number in range(len(values))] == values
    assert [type(found[number]) for number in (2, 3)] == [str, String]


def test_a_text_is_read_like_a_cell():
    assert nfn2dlp.translate("", facts={"p": ["7", "007", "attic", "Red", "a). b(c"]}) == (
        'p(7).\np("007").\np(attic).\np("Red").\np("a). b(c").\n'
    )


def test_rows_of_other_libraries_go_in_as_they_are():
    expected = [("a", 9), ("b", 10)]
    database = sqlite3.connect(":memory:")
    database.row_factory = sqlite3.Row
    assert echoed(database.execute("select 'a', 9 union select 'b', 10")) == expected
    database.close()
    assert echoed(csv.reader(io.StringIO("a,9\nb,10\n"))) == expected
    assert echoed(pandas.DataFrame(expected).itertuples(index=False)) == expected
    assert echoed(numpy.array([[1, 2]], dtype=numpy.int64)) == [(1, 2)]
    assert echoed([(numpy.str_("a"), numpy.uint8(9))]) == [("a", 9)]


@pytest.mark.parametrize(
    "wrong", [1.5, 2.0, "1.5", 2**31, numpy.int64(2**40), None, True, b"a", {"a": 1}, "\ud800", Function("F"), object()]
)
def test_a_wrong_value_names_its_predicate_and_row(wrong):
    with pytest.raises(nfn2dlp.Error, match="row 2 of `p`, column 2"):
        echoed([(1, 1), (2, wrong)])


def test_wrong_rows_are_refused():
    endless = []
    endless.append(endless)
    for rows, words in [
        ("ab", "no iterable"),
        (3, "no iterable"),
        ({"a": 1}, "items"),
        (pandas.DataFrame({"name": ["a"]}), "itertuples"),
        ([(1, 2), (1,)], "row 2"),
        ([(1, endless)], "nested"),
    ]:
        with pytest.raises(nfn2dlp.Error, match=words):
            echoed(rows)
    with pytest.raises(nfn2dlp.Error, match="no name"):
        ECHO.ground({"Room": [1]})


def test_data_that_does_not_fit_is_warned_of():
    with pytest.warns(nfn2dlp.ProgramWarning, match="table-width"):
        assert echoed(pandas.DataFrame([("a", 9)]).itertuples()) == []
    with pytest.warns(nfn2dlp.ProgramWarning, match="is not `red`"):
        Program.from_text(":- wall(_,red).").ground({"wall": [("attic", "Red")]})


def test_a_deep_term_comes_back():
    answer = next(
        Program.from_text("n(0,z). n(I+1,s(X)) :- n(I,X), I < 900. top(X) :- n(900,X). #show top/1.").ground().solve()
    )
    term, depth = answer["top"][0][0], 0
    while term != "z":
        term, depth = term.arguments[0], depth + 1
    assert depth == 900
