(Three tools on a block with its zero at the top front left corner)
(T1 6 mm flat end mill)
(T2 3 mm flat end mill)
(T3 60 degree V-bit)
G21 G90
(MSG, Take the touch plate and its clip away)
T1 M6
M3 S1000
G0 X30 Y10 Z5
G1 Z-3 F300
G1 X60 F1200
G0 Z5
T2 M6
M3
G0 X30 Y25
G1 Z-2 F300
G1 X45 F1200
G1 X60 Y30
G0 Z5
T3 M6
M3
G0 X30 Y40
G1 Z-1 F300
G1 X60 F1200
G0 Z5
M30
