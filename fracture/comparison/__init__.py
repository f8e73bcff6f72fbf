"""A run beside a test's measured crack lengths, fronts and path."""

from fracture.comparison.result import Comparison, compare

__all__ = ["Comparison", "compare"]
