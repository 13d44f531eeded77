"""Compiled loops: arrays in, arrays out, no checks. Nothing else imports numba.

A few habits recur, because they let the compiler turn a loop into vector instructions:

- An array is sliced before its loop, so that the index starts at 0, or else the index is an
  `np.uint64`. Either way numba can leave out its test for a negative index.
- Conditions are joined by `&` and `|`, since `and` and `or` are branches.
- Long arrays are worked through a tile at a time, in several short passes that stay in the cache.
- A complex array arrives "viewed as reals": value j has its real part at 2j and its imaginary part
  at 2j + 1.
"""
