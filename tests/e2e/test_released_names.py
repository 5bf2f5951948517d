"""Every name that a release had is still there."""

import pytest
from harness import ROOT
from installation import install
from product import Product
from releases import EVERY_RELEASE
from surface import KINDS


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    return Product(install(tmp_path_factory.mktemp("installed")), ROOT)


@EVERY_RELEASE
@pytest.mark.parametrize("kind", KINDS)
def test_no_name_is_gone(product, release, kind):
    released = set((release / f"names/{kind}.txt").read_text().splitlines())
    assert released
    gone = released - set(KINDS[kind](product, release / "inputs"))
    assert not gone, "\n".join(sorted(gone))
