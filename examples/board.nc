(Isolation milling of a small circuit board, 0.05 mm deep. Zero X, Y and Z on the copper at its front left corner.)
G21 G90 G94
G0 Z2
M3 S1000
G4 P1

(two round pads and the track between them)
G0 X7 Y5
G1 Z-0.05 F120
G1 X33 F400
G3 X33 Y6 I1.5 J0.5
G1 X7
G3 X7 Y5 I-1.5 J-0.5
G0 Z2

(a track that crosses the board)
G0 X4 Y10
G1 Z-0.05 F120
G1 X16 F400
G1 X30 Y24
G1 X38
G3 X38 Y26 I0 J1
G1 X29.172
G1 X15.172 Y12
G1 X4
G3 X4 Y10 I0 J-1
G0 Z2
M5
M2
