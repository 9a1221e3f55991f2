"""Value types and geometry.

Units are SI. Angles are radians clockwise from true north, positions are metres east and north at the
centre of the hull, and a cross-track offset is positive to starboard.
"""
