"""Users' text made safe to show. It imports nothing, so that `--help` stays quick."""


def one_line(text: object) -> str:
    """Text with a space for each line break or other character that does not print."""
    return "".join(c if c.isprintable() else " " for c in str(text))
