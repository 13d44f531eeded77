"""One module for each outside format. The readers and writers of `wavecore.io` choose one."""
