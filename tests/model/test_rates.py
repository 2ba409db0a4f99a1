import pytest

from wdmgroom import InputError, Rate


@pytest.mark.parametrize(
    ("texts", "size", "unit"),
    [
        (["OC-12", "oc12", "OC 12", " STS-12 ", "STM-4", "OC-12c", "OC\u201312"], 12, "OC-1"),
        (["ODU0"], 1, "1.25G slots"),
        (["ODU1"], 2, "1.25G slots"),
        (["ODU2", "odu 2"], 8, "1.25G slots"),
        (["ODU3"], 32, "1.25G slots"),
        (["ODU4"], 80, "1.25G slots"),
        (["2.5G", "2.5 Gb/s", "2500M", "2.5gbps", "0.0025T"], 2500, "Mb/s"),
        ([7, "7", 7.0], 7, "units"),
    ],
)
def test_spellings(texts, size, unit):
    assert {(Rate.parse(text).size, Rate.parse(text).unit) for text in texts} == {(size, unit)}


@pytest.mark.parametrize(
    "value", ["OC-0", "ODU5", "155.52M", "fast", "", 0, -3, 1.5, True, None, 10**10]
)
def test_what_is_no_rate(value):
    with pytest.raises(InputError, match="not a rate"):
        Rate.parse(value)
