#const n=13.
evening(1..7). bottle(1..n).
dish((starter;main;dessert),1..n).
veto(1+(I*7)\n,1+(I*I+I/5)\n,1+(I/3)\n,1+(I*11+I/7)\n) :- I=1..20*n.
spoils(W,M) :- bottle(W), M=1..n, (W*W*3+M*5)\7=0.
