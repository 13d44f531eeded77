"""Groups of options that the commands share, so that each flag has one name and one meaning.

A group holds what the user typed, and its methods give the library's objects or keywords. These
modules are loaded for `--help`, so they import NumPy and the engine only inside their functions.
"""
