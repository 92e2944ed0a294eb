(Lifts, and brings the spindle to the back of the table)
G21 G90
G53 G0 Z-2
G53 G0 X-80 Y-5
