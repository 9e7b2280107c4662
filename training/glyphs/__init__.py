"""Rebuilds the shipped glyph models: `python -m training.glyphs FONT_FOLDER...`."""
