"""Systems that are not polynomial, and their lifts to rational ones in more variables.

``model`` holds such a system in sympy, ``generators`` names each function in it, and ``lift``
carries the derivatives over to those names.
"""
