"""The compiled loops of the model.

Each works on real and on complex arrays. Beside each stands a function named `..._reverse`, which carries derivatives
back through it by the chain rule. In these files a slope is a partial derivative.
"""
