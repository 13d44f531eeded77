"""From a record to its waves and its sea state. The public names are exported by `wavecore`."""
