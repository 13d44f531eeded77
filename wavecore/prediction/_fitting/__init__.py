"""A sea model, and a filter on it, from measurements alone.

`procedure` runs the steps. `records` takes out levels, gaps and tide, and `units` finds each
record's unit. `estimation` finds the spectrum and the noise, by `autoregression`. What an array
adds is a `hypothesis`, which an `array_model` turns into a sea model, `likelihood` judges and
`search` chooses. `steepness` allows for nonlinear waves, and `learning` corrects the weights.
A refit takes what its records cannot show from the `earlier` fit, and `carry_over` keeps what
that had learned.
"""
