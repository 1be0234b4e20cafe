#const n=64.
vehicle(I,10+(I*I*37+I*11)\90) :- I=1..n.
deck(D,n*16+D*9) :- D=1..4.
hazardous_pair(I,I+3) :- I=1..n-3, I\4=1.
