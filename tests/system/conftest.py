import pytest

from harness import Product


@pytest.fixture
def product(tmp_path):
    return Product(tmp_path)
