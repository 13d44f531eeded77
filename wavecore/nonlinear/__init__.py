"""Beyond linear waves: pair terms on a record's harmonics, and Dysthe's envelope equation."""
