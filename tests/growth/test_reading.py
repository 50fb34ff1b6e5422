import numpy as np
import pytest
from pytest import approx

from fishmodels._errors import InputError


@pytest.mark.parametrize(
    "header",
    [
        "age,tl,wt",
        "AGE,Total Length (mm),Weight [g]",
        "Otolith age (yrs),length_mm,mass_g",
        "FinalAge,TLmm,BodyWeight",
        "Agreed age,Caudal fork length in mm,Weight in grams",
    ],
)
def test_columns_are_recognised(read, header):
    sample = read(f"Gonad weight,{header}\n9,3,300,350\n8,4,350,600\n")
    assert [sample.age[0], sample.length[0], sample.weight[0]] == [3, 300, 350]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("length (cm),weight (kg)\n45,1.25", False),
        ("length_cm,weight\n45,1.25", False),
        ("length,weight_kg\n45,1.25", False),
        ("length,weight\n45,1250", False),
        ("length,weight\n450,1.25", False),
        ("length,weight\n450,1250", False),
        ("length,weight\n0.45,1.25", False),
        ("length,weight\n45 cm,1.25kg", False),
        ("length;weight\ncm;kg\n45,0;1,25", False),
        ("length,weight,age\n45,1.25,12", True),
    ],
)
def test_sizes_become_mm_and_g(read, text, doubt):
    sample = read(text + "\n" + text.rsplit("\n", 1)[1])
    assert (sample.length[0], sample.weight[0]) == approx((450, 1250))
    assert any("choose the unit" in warning for warning in sample.warnings) == doubt


def test_a_chosen_unit_wins_and_an_unlikely_one_is_questioned(read):
    text = "length,weight\n45,1.25\n50,1.7\n"
    assert read(text).length[0] == 45
    assert (read(text, length_unit="cm").weight[0], read(text, length_unit="CM").warnings) == (
        1250,
        (),
    )
    assert "Check the units" in read(text, length_unit="cm", weight_unit="g").warnings[0]


def test_ages_as_people_write_them(read):
    sample = read("age,tl\n0+,200\n3+,300\nYOY,210\n4 +,350\n2.5,280\n,260\nNA,270\n5 yrs,400\n")
    assert sample.age == approx([0, 3, 0, 4, 2.5, np.nan, np.nan, 5], nan_ok=True)
    assert (sample.plus_group, sample.problems) == (None, ())
    assert read("Age (months),tl\n18,200\n30,300\n").age == approx([1.5, 2.5])


def test_impossible_values_are_listed_by_line_and_the_rest_of_the_fish_is_kept(read):
    rows = ["3,300,350"] * 8 + ["-1,300,350", "3,3oo,350", "3,300,0", "2016,300,350", "3,30,350"]
    sample = read("\n".join(["age,tl (mm),wt (g)", *rows, "3,99999,350"]))
    assert [(each.line, each.column, each.value) for each in sample.problems] == [
        (10, "age", "-1"),
        (11, "tl (mm)", "3oo"),
        (12, "wt (g)", "0"),
        (13, "age", "2016"),
        (14, "wt (g)", "350"),
        (15, "tl (mm)", "99999"),
    ]
    assert (len(sample), sample.aged.sum(), sample.measured.sum()) == (14, 12, 11)


def test_spellings_of_a_group_are_merged(read):
    sample = read("tl,Sex\n300,Male\n310,m\n320, F\n330,female\n340,NA\n")
    assert (sample.groups, sample.group.tolist()) == (("F", "Male"), [1, 1, 0, 0, -1])


def test_a_row_can_stand_for_several_fish(read):
    assert read("tl,count\n300,2\n400,0\n500,1\n").length.tolist() == [300, 300, 500]
    assert len(read("number,tl\n7,300\n8,400\n")) == 2


def test_mixed_species_are_pointed_out_and_can_be_parted(read):
    text = "species,tl\nCod,700\nPerch,400\nPerch,410\n"
    assert "mix them" in read(text).warnings[0]
    perch = read(text, only=("Species", "perch"))
    assert (perch.line.tolist(), perch.warnings) == ([3, 4], ())


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": {"age": "years"}}, "no column “years”. It has “age” and “tl”"),
        ({"columns": {"age": "tl", "length": "tl"}}, "only one of"),
        ({"columns": {"age": None, "length": None}}, "named like an age or a length"),
        ({"columns": {"group": "tl"}}, "at most 100 groups"),
        ({"only": ("age", "9")}, "no row has “9”"),
        ({"length_unit": "kg"}, "not a unit of length"),
    ],
)
def test_a_bad_choice_is_explained(read, keys, message):
    with pytest.raises(InputError, match=message):
        read("age,tl\n" + "".join(f"3,{300 + at}\n" for at in range(120)), **keys)


@pytest.mark.parametrize(("oldest", "lines"), [(99, [5]), (48, [])])
def test_an_age_that_is_a_code_is_listed_and_not_used(read, oldest, lines):
    sample = read(f"age,tl\n1,200\n2,300\n4,400\n{oldest},450\n")
    assert [problem.line for problem in sample.problems] == lines
    assert np.nanmax(sample.age) == (4 if lines else 48)
