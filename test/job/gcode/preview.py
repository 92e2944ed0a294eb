"""Prints the points through which LinuxCNC's preview draws the feed moves of a program, in mm."""
import sys

import gcode


class Canon:
    parameter_file = ""

    def straight_feed(self, x, y, *others):
        print(x * 25.4, y * 25.4)

    def get_tool(self, pocket):
        return (-1, *[0.0] * 12, 0)

    def get_axis_mask(self):
        return 0b111

    def get_external_length_units(self):
        return 1.0

    def get_external_angular_units(self):
        return 1.0

    def __getattr__(self, name):
        return lambda *arguments: 0


result, _ = gcode.parse(sys.argv[1], Canon(), "G21", "")
sys.exit(result > gcode.MIN_ERROR)
