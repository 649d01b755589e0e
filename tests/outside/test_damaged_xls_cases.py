"""The .xls files of ../shared/cases/old/ whose faults lose nothing."""

import pytest

from helpers import SHARED, compute, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize("name", ["comment_with_spare_bytes", "strings_overcounted", "chain_too_long"])
def test_what_libreoffice_opens(name):
    result = compute(SHARED / "cases" / "old" / f"{name}.xls", "--iterations", 10)
    assert round(result["new_infections"]) == 49_140
    assert "damaged_parts_skipped" not in str(result)
