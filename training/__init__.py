"""Rendering and training of the shipped models. Not part of the wheel."""
