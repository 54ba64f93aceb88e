"""Study files as people write them."""

import json

import pytest

from nitinol.reliability import Criterion, InputError
from nitinol.reliability.json_form import dumps
from nitinol.studies.study.file import Study, read_study

CLEAN = """
[criterion]
cycles = 4e8
[life]
file = "ü.csv"
model = "two-mode"
design_load = "0.4%"
groups = ["lot"]
"""
CASUAL = """
[Criterion]
Cycles = "400 million"
[LIFE]
file = "ü.csv"
model = "Two Mode"
design-load = "0.4%"
groups = "lot"
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "study.toml").write_bytes(text.encode(encoding))
    return read_study(tmp_path / "study.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_casual_file_reads_like_a_clean_one(tmp_path, encoding, line_end):
    casual = read(tmp_path, CASUAL.replace("\n", line_end), encoding)
    assert casual == read(tmp_path, CLEAN)
    assert (casual.criterion, casual.sections["life"].groups) == (Criterion(), ("lot",))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + 'plateu = "0.6%"', "In 'life': There is no key 'plateu'. Did you mean 'plateau'?"),
        (CLEAN + "[critrion]", "Did you mean 'criterion'?"),
        (CLEAN + 'Model = "basquin"', "given twice"),
        (CLEAN + "mean_strain = 2", "Write 2%"),
        (CLEAN + "plateau = 0.6%", "straight quotes"),
        (CLEAN + "at = true", "life.at"),
        (CLEAN + "[sampling]\nchains = 1", "between 2 and 16"),
        (CLEAN + "material = {loading_start_MPa = 400}", "also needs austenite_modulus_MPa"),
        (CLEAN + 'material = {published = "weaver2023", loading_end_MPa = 9}', "loading_end_MPa"),
        ("[life]\nmodel = 'basquin'", "In 'life.file': The key is missing"),
        ("life = 3", "a table of keys"),
        ("", "nothing to analyse"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(tmp_path, text, message):
    with pytest.raises(InputError) as error:
        read(tmp_path, text)
    assert message in str(error.value)
    assert "study.toml" in str(error.value)


def test_every_example_survives_being_resolved(examples):
    files = list(examples.glob("*/study.toml"))
    assert len(files) >= 2
    for file in files:
        study = read_study(file)
        assert Study.of(json.loads(dumps(study.resolved())), file) == study
