#const n=220.
junction(1..n). fire_station(1).
street(I,I+1) :- I=1..n-1.
street(I,J) :- I=1..n, J=1+(I*I*17+I*29)\n, |I-J|>1.
