(Four flutes that wave round a bar of 40 mm. Z zero is on top of the bar.)
G21 G90 G94
M3 S12000
G0 Z5
#<flute> = 0
o1 while [#<flute> LT 4]
  G0 X0 A[90 * #<flute>]
  G1 Z0 F300
  G93
  #<step> = 1
  o2 while [#<step> LE 120]
    (Each line takes 1/1500 of a minute.)
    G1 X[#<step> / 2] Z[-1.5 * SIN[1.5 * #<step>]] A[90 * #<flute> + #<step> + 10 * SIN[9 * #<step>]] F1500
    #<step> = [#<step> + 1]
  o2 endwhile
  G94
  G0 Z5
  #<flute> = [#<flute> + 1]
o1 endwhile
M5
M2
