"""TCSAM02's processes and likelihoods, as formulas for the kernels that GMACS models use.

Its parameters are in `model/tcsam02_catalogue.py`, and its fixed inputs in `model/tcsam02_stock.py`.
"""
