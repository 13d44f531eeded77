"""Statistics of many realisations. The public names are exported by `wavecore`."""
