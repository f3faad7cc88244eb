"""Compiled formulas, and the questions that they answer."""
