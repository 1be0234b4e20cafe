% Restack crates with one crane.
#include <incmode>.
crate(1..11). place(floor). place(C) :- crate(C).
on(1,floor,0). on(2,1,0). on(3,2,0). on(4,3,0). on(5,floor,0). on(6,5,0).
on(7,6,0). on(8,floor,0). on(9,8,0). on(10,9,0). on(11,10,0).
goal(4,floor). goal(8,4). goal(1,8). goal(6,1). goal(10,6). goal(2,10).
goal(11,floor). goal(5,11). goal(3,5). goal(9,3). goal(7,9).

#program step(t).
{ lift(C,P,t) : crate(C), place(P), C != P } = 1.
lifted(C,t) :- lift(C,_,t).
buried(C,t) :- on(_,C,t-1), crate(C).
:- lifted(C,t), buried(C,t).
:- lift(_,P,t), buried(P,t).
on(C,P,t) :- lift(C,P,t).
on(C,P,t) :- on(C,P,t-1), not lifted(C,t).

#program check(t).
:- query(t), goal(C,P), not on(C,P,t).
#show lift/3.
