minute(0..330). exhibit(E,5+E*7\9) :- E=1..6. walk(A,B,1+|A*A-B*B|\5) :- exhibit(A,_), exhibit(B,_), A!=B. see_first(E,E+1) :- E=1..5. see_first(1,6).
