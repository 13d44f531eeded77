"""Physical constants that are the defaults of keywords."""

GRAVITY = 9.80665  # m/s², the standard value
DENSITY = 1025.0  # kg/m³, sea water
STILL = (0.0, 0.0)  # m/s, no current
