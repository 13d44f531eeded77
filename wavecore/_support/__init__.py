"""What every layer stands on. It imports nothing itself, so that `--help` stays quick."""
