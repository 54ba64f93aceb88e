"""Tables of inclusions, as laboratories and image programs write them."""

import math

import numpy as np
import pytest

from nitinol.reliability.data.inclusions.in_specimens import joint_columns
from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.data.inclusions.reader import read_inclusions
from nitinol.reliability.data.inclusions.sizes import Scan
from nitinol.reliability.data.lives.reader import read_lives
from nitinol.reliability.errors import InputError

FIELD = {"field_size": "0.05 mm2"}


@pytest.mark.parametrize(
    "text",
    [
        "Field,√area (µm)\n1,2\n2,3\n",
        "Largest inclusion (mm)\n0.002\n0.003\n",
        "field;max area [µm²]\n1;4,0\n2;9,0\n",
        "specimen,field,size_um\nA,1,2\nB,1,3\nMean,,2.5\n",
    ],
)
def test_each_fields_largest(saved, text):
    read = read_inclusions(saved(text), **FIELD)
    assert (read.rows, read.measure) == ("maxima", "area")
    assert read.sizes.tolist() == [2, 3]
    assert read.field_sizes.tolist() == [0.05, 0.05]


def test_empty_fields_are_censored(saved):
    read = read_inclusions(saved("field,root_area_um\n1,2\n2,<1.5\n3,\n4,0\n5,1.2\n"), **FIELD)
    assert read.detection_limit == 1.5
    assert np.isnan(read.largest).tolist() == [False, True, True, True, True]


def test_imagej_results_with_their_summary(saved):
    text = " \tLabel\tArea\tMax\t%Area\n1\ta.jpg\t4\t255\t100\n2\ta.jpg\t9\t255\t100\n"
    text += "3\tb.jpg\t16\t255\t100\n4\tMean\t9.7\t255\t100\n5\tMax\t16\t255\t100\n"
    read = read_inclusions(saved(text), units={"area": "um2"}, **FIELD)
    assert (read.rows, read.largest.tolist(), len(read.sizes)) == ("particles", [3, 4], 3)


def test_melts_that_reuse_field_numbers_stay_apart_even_when_pooled(saved):
    path = saved(
        "Particle,Lot,Field,Area (um2),Field area (mm2)\n1,A,1,4,2\n2,A,1,1,2\n3,B,1,9,3\n"
    )
    assert read_inclusions(path).levels == {"Lot": ("A", "B")}
    pooled = read_inclusions(path, melt="both")
    assert (pooled.melts, pooled.field_sizes.tolist()) == (("both", "both"), [2, 3])


def test_volumes_become_spheres_or_use_their_boxes(saved):
    path = saved(f"Label,Volume (um3)\n7,{4 * math.pi / 3 * 8}\n8,1\n")
    spheres = read_inclusions(path, field_size="1 mm3", scan=Scan(smallest_volume_um3=2))
    assert spheres.sizes == pytest.approx([2 * math.sqrt(math.pi)])
    boxes = saved("Label,ZMin,ZMax\n8,3,3\n7,0,8\n", "boxes.csv")
    read = read_inclusions(path, field_size="1 mm3", scan=Scan(0, boxes, 0.5))
    assert read.sizes**2 == pytest.approx([8 * math.pi / 3, 2])
    with pytest.raises(InputError, match="holds particles by volume"):
        Inclusions.joined([read_inclusions(saved("field,size_um\n1,2\n", "b.csv"), **FIELD), read])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("field,size_um\n1,2\n", {}, "searched is not known"),
        ("field,size_um\n1,2\n", {"field_size": "0.05"}, "needs a unit"),
        ("field,size_um\n1,2\n", {"field_size": "-1 mm2"}, "must lie between"),
        ("field,Area\n1,2\n", FIELD, "no unit"),
        ("field,length_um\n1,2\n", FIELD, "No column holds"),
        ("field,size_um\n1,2\n2,-3\n", FIELD, "row 3.*below zero"),
        ("field,size (m)\n1,2\n", FIELD, "Check the unit"),
        ("field,size_um\n1,2\n2,\n", FIELD, "row 3.*detection-limit"),
        ("field,size_um\n1,<2\n", FIELD, "No inclusion was measured"),
        ("size_um\n2\n3\n", FIELD, "--rows"),
        ("field,size_um\n1,2\n2,3\n1,4\n2,5\n", FIELD, "--rows"),
        ("lot,heat,field,size_um\nA,x,1,2\nB,y,2,3\n", FIELD, "--group"),
        ("field,size_um,field_area_mm2\n1,2,1\n1,3,2\n", {"rows": "particles"}, "two sizes"),
        ("field,size_um\n1,2\n", FIELD | {"scan": Scan(8)}, "apply to particle volumes"),
    ],
)
def test_unclear_tables_are_refused(saved, text, options, message):
    with pytest.raises(InputError, match=message):
        read_inclusions(saved(text), **options)


def test_the_joint_models_columns_in_a_table_of_lives(saved):
    header = "strain %,cycles,outcome,Origin √area (µm),Area at risk (cm2),HV\n"
    path = saved(f"{header}0.5,1e8,fracture,7.5,0.7,340\n0.4,1e9,runout,,0.08,\n")
    measured = read_lives(path, measurements=joint_columns("area")).measured
    expected = {"origin_size": [7.5, np.nan], "size_at_risk": [70, 8], "hardness": [340, np.nan]}
    np.testing.assert_equal(measured, expected)
    with pytest.raises(InputError, match="no unit"):
        read_lives(path, measurements=joint_columns("volume"))
