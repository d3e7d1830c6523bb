"""Colours, glyphs and words, for any terminal."""
