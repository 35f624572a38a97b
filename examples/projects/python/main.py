"""Run build.py first."""

from power import raise_to

print(f"2 to the power 100 is {raise_to(2, 100)}")
