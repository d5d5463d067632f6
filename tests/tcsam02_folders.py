"""A made-up stock in the files of TCSAM02, for tests to change and read."""

import shutil
from pathlib import Path

STOCK = Path(__file__).parent / "tcsam02_stock"
CONFIGURATION = STOCK / "MCI.inp"


def copy_stock(parent):
    return Path(shutil.copytree(STOCK, parent / "stock"))
