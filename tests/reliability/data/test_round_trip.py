"""Any table of lives, written in any of the ordinary ways, reads back the same."""

import csv
import io
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nitinol.reliability import FileOptions, InputError, read_lives

one_of = st.sampled_from
# Strain amplitude in hundredths of a percent, cycles, and lot.
fractures = st.tuples(st.integers(21, 300), st.integers(100, 999_999_999), one_of(["A", "Lé 2"]))
runouts = st.tuples(st.integers(21, 60), st.just(10**9), one_of(["A", "Lé 2"]))
# Flags that call three tied lives, and nothing else, fractures are rightly questioned.
tables = st.lists(fractures | runouts, min_size=1, max_size=12).filter(
    lambda rows: len(rows) < 3 or rows[0][1] == 10**9 or len({row[1] for row in rows}) > 1
)

# Title, unit, and how many of that unit make a strain amplitude or a cycle.
STRAINS = [
    ("Strain amplitude", "%", 100),
    ("Alternating strain", "mm/mm", 1),
    ("Strain amp", "microstrain", 10**6),
    ("Strain range", "%", 200),
    ("Peak-to-peak strain", "%", 200),
]
LIVES = [
    ("Cycles to failure", "cycles", 1),
    ("Life", "kilocycles", Decimal("0.001")),
    ("Thousands of cycles", "kcycles", Decimal("0.001")),
    ("Nf", "millions", Decimal("1e-6")),
    ("Fatigue life", "reversals", 2),
]
OUTCOMES = [
    *(("Outcome", "Fracture", "RunOut"), ("Status", "Failed", "Survived")),
    *(("Result", "broke", "run-out"), ("Censoring", "F", "Suspended"), ("End", "Failed", "DNF")),
    *(("Failed", "yes", "no"), ("Censored", "0", "1")),
]
NOTES = ["", "ok", "kink, then break; see photo", 'the 5" spool', "two\nlines", "(retest)", "37 °C"]
NUMBERS = [
    lambda value: f"{value.normalize():f}",
    lambda value: f"{value.normalize():,f}",
    lambda value: f"{value.normalize():,f}".replace(",", " "),
    lambda value: f"{value:.10E}",
    lambda value: f"{value.normalize():e}".replace("e+", "e").replace("e", " x 10^"),
]


def stacked(draw, titles):
    """The titles broken between any words over up to three rows."""
    height, columns = draw(st.integers(1, 3)), []
    if height == 1:
        return [titles]
    for words in map(str.split, titles):
        cuts = sorted(draw(st.integers(0, len(words))) for _ in range(height - 1))
        ends = zip([0, *cuts], [*cuts, len(words)], strict=True)
        columns.append([" ".join(words[start:end]) for start, end in ends])
    return [list(row) for row in zip(*columns, strict=True) if any(row)]


def laid_out(draw, table, number):
    """Rows of cells. ``number`` writes a value that has this unit."""
    (strain, strain_unit, per_strain), (life, life_unit, per_cycle) = map(
        draw, (one_of(STRAINS), one_of(LIVES))
    )
    outcome, broke, survived = draw(one_of(OUTCOMES))
    titles, units = ["ID", strain, life, outcome, "Lot", "Notes", ""], ["", strain_unit, life_unit]
    style = draw(one_of([None, "{} ({})", "{} [{}]"]))
    if style:
        titles[1:3] = map(style.format, titles[1:3], units[1:])
    case = draw(one_of([str, str.upper, str.lower, lambda text: f" {text.replace(' ', '  ')} "]))
    rows = [*stacked(draw, [*map(case, titles)]), *[units + [""] * 4] * (style is None)]
    for index, (hundredths, cycles, lot) in enumerate(table):
        load = number(Decimal(hundredths) / 10**4 * per_strain, strain_unit)
        count = number(Decimal(cycles) * per_cycle, life_unit)
        if cycles == 10**9 and isinstance(count, str) and draw(st.booleans()):
            count = f">{count}"
        ended = case(survived if cycles == 10**9 else broke)
        rows += [[f"S{index}", load, count, ended, lot, draw(one_of(NOTES)), ""]]
        rows += [[""] * 7] * draw(one_of([0, 0, 0, 1]))
    order = draw(st.permutations(range(7)))
    above = draw(
        st.lists(one_of([["Wire fatigue"], ["# cycles at 37 C"], ["Rate", "60"], []]), max_size=3)
    )
    below = draw(one_of([[], [["# end"]], [["Checked by the laboratory"]]]))
    return [*above, *([row[i] for i in order] for row in rows), *below]


def as_text(draw, table):
    mark, delimiter = draw(one_of(["point", "comma"])), draw(one_of(",;\t"))
    spell = draw(one_of(NUMBERS))
    swap = str.maketrans(",.", ".,") if mark == "comma" else {}
    rows = laid_out(draw, table, lambda value, unit: spell(value).translate(swap))
    text = io.StringIO()
    quoting, end = draw(one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])), draw(one_of(["\n", "\r\n"]))
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=end).writerows(rows)
    return text.getvalue().encode(draw(one_of(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))), mark


def assert_same(lives, table):
    assert lives.load.tolist() == [hundredths / 10**4 for hundredths, _, _ in table]
    assert lives.cycles.tolist() == [cycles for _, cycles, _ in table]
    assert lives.fractured.tolist() == [cycles < 10**9 for _, cycles, _ in table]
    assert [*lives.groups.values()] == [tuple(lot for _, _, lot in table)]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table"


@settings(max_examples=250)
@given(tables, st.data())
def test_text_reads_back_the_same(path, table, data):
    content, mark = as_text(data.draw, table)
    path.write_bytes(content)
    assert_same(read_lives(path, groups="lot", options=FileOptions(decimal=mark)), table)
    # Left to itself, the reader may only ask, and only where no cell shows the decimal mark.
    try:
        lives, asked = read_lives(path, groups="lot"), ""
    except InputError as error:
        asked = error.remedy
    if asked:
        assert "--decimal" in asked
    else:
        assert_same(lives, table)


@given(tables, st.data())
def test_a_workbook_reads_back_the_same(path, workbook, table, data):
    formatted = data.draw(st.booleans())

    def number(value, unit):
        return (float(value / 100), "0.00%") if formatted and unit == "%" else float(value)

    workbook(path, About=[["Programme 7"]], Tests=laid_out(data.draw, table, number))
    assert_same(read_lives(path, groups="lot"), table)


@settings(max_examples=100)
@given(tables, st.data())
def test_damage_gives_lives_or_a_message_but_never_a_crash(path, table, data):
    content = bytearray(as_text(data.draw, table)[0])
    for _ in range(data.draw(st.integers(1, 4))):
        place = data.draw(st.integers(0, len(content)))
        content[place : place + data.draw(st.integers(0, 9))] = data.draw(
            one_of([b"", b'"', b",", b"\n", b"\0", b"-", b"#", b"e999", b"\xff"])
        )
    path.write_bytes(content)
    with suppress(InputError):
        assert len(read_lives(path)) <= len(table) + 4
