"""From text to a table: encodings, layout, numbers, times and units."""
