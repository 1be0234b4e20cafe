% Lay water, power and fibre lines in trenches so that every building gets the services it needs.
{ lay(U,A,B) : utility(U) } 2 :- trench(A,B).
linked(U,A,B) :- lay(U,A,B).
linked(U,B,A) :- lay(U,A,B).
joined(water,A,B) :- linked(water,A,B).
joined(water,A,C) :- joined(water,A,B), linked(water,B,C).
joined(power,A,B) :- linked(power,A,B).
joined(power,A,C) :- joined(power,A,B), linked(power,B,C).
joined(fibre,A,B) :- linked(fibre,A,B).
joined(fibre,A,C) :- joined(fibre,A,B), linked(fibre,B,C).
:- well(W), building(B), B != W, not joined(water,W,B).
:- substation(S), lab(B), not joined(power,S,B).
:- server_room(R), office(B), not joined(fibre,R,B).
#show lay/3.
