% Make every street one-way so that the fire station can still reach every junction.
1 { drive(A,B); drive(B,A) } 1 :- street(A,B).
route(A,B) :- drive(A,B).
route(A,C) :- route(A,B), drive(B,C).
:- fire_station(F), junction(J), J != F, not route(F,J).
:- junction(J), not drive(J,_).
#show drive/2.
