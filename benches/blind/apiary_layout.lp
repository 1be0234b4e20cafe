% Position beehives in a meadow: all well apart, sister colonies within walking distance, none near the footpath.
#const size = 20.
#const gap = 5.
coord(1..size).
{ east(H,X) : coord(X) } = 1 :- hive(H).
{ north(H,Y) : coord(Y) } = 1 :- hive(H).
pos(H,X,Y) :- east(H,X), north(H,Y).

dist(A,B,D) :- pos(A,X1,Y1), pos(B,X2,Y2), A < B, D = |X1-X2| + |Y1-Y2|.
:- dist(_,_,D), D < gap.
:- sisters(A,B), dist(A,B,D), not D <= 9.
:- pos(_,X,Y), footpath(PX,PY), |X-PX| <= 1, |Y-PY| <= 1.

#show pos/3.
