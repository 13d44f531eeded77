"""The linear filter, at a fixed time step, that gives the conditional mean of the targets.

A *feature* is one value that the filter takes from a sensor's history: a sample, or the mean of a
block of samples, less the sensor's mean level. Features run newest first, and within each age over
the sensors. The *edges* are the ages, in samples, that bound the blocks. A filter's *length* is the
number of features that it takes from each sensor. Its *rows* are each target's leads and then, at
order 3, the amplitudes of the waves that are to be marched.

A sea model gives `covariances` at each lag. A `design` arranges them as normal equations, which
`solve` turns into a filter for each length of history, and `memory` chooses the longest. A
`forecaster` applies these to a `history`, with `gaps` and `third_order` where they are needed.
"""
