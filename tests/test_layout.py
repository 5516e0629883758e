from collections import Counter
from pathlib import Path

import prodsynth


def test_no_folder_has_more_than_16_python_files():
    counts = Counter(path.parent for path in Path(prodsynth.__file__).parent.rglob("*.py"))
    assert {folder: count for folder, count in counts.items() if count > 16} == {}
