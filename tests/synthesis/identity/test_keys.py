import subprocess
import sys

import pytest

from prodsynth.synthesis.identity.keys import code_keys, gtin_keys


@pytest.mark.parametrize("value", ["036000291452", "0036000291452", "0 36000 29145 2", "UPC: 036000291452"])
def test_a_gtin_has_one_key_however_it_is_written(value):
    assert gtin_keys(value) == ["gtin:00036000291452"]


def test_a_value_can_hold_several_gtins():
    assert gtin_keys("036000291452, 96385074") == ["gtin:00036000291452", "gtin:00000096385074"]


def test_a_wrong_check_digit_is_no_key():
    assert gtin_keys("036000291453") == []


def test_codes_ignore_case_and_punctuation():
    assert code_keys("Tents", "dt 105/b") == code_keys("Tents", "DT-105B") == ["code:tents:dt105b"]


@pytest.mark.parametrize("value", ["Does not apply", "N/A", "0000000000000", "8.9012E+12", ""])
def test_placeholders_are_no_keys(value):
    assert gtin_keys(value) + code_keys("Tents", value) == []


def test_only_training_imports_scikit_learn():
    modules = "synthesis.reconcile", "synthesis.cluster", "synthesis.fuse", "learning.attributes.evidence"
    script = "".join(f"import prodsynth.{name}\n" for name in modules) + "import sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout.split()
    assert "prodsynth.synthesis.model" in loaded
    assert not {"sklearn", "scipy", "pyarrow"} & set(loaded)
